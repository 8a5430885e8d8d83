import { fail, messageOf, printable } from "../../errors.js";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:\d[\d.eE+-]*|Infinity)|NaN/gs;
const MAY_NEED_CARE = /\d{16}|NaN|Infinity/;

/** A JSON message. Integers that a double would round are bigints; Python's `NaN` and `Infinity` are read too. */
export function parseJson(data: Uint8Array): unknown {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array(data));
    if (!MAY_NEED_CARE.test(text)) return JSON.parse(text);
    // Such values travel as strings, and a first letter tells them from real ones.
    const tagged = text.replace(TOKEN, (token: string, at: number) => {
      if (token[0] === '"') return isKey(text, at + token.length) ? token : `"s${token.slice(1)}`;
      if (isKey(text, at + token.length)) return token;
      if (/^-?[1-9]\d*$/.test(token) && !Number.isSafeInteger(Number(token))) return `"b${token}"`;
      return /[NI]/.test(token) ? `"n${token}"` : token;
    });
    return JSON.parse(tagged, (_, value: unknown) => {
      if (typeof value !== "string") return value;
      return value[0] === "s" ? value.slice(1) : value[0] === "b" ? BigInt(value.slice(1)) : Number(value.slice(1));
    });
  } catch (error) {
    return fail("bad-data", `the message is not JSON: ${printable(messageOf(error))}`);
  }
}

function isKey(text: string, end: number): boolean {
  const colon = /\s*:/y;
  colon.lastIndex = end;
  return colon.test(text);
}
