import { fail } from "../errors.js";

/** The bytes that base64 text stands for. */
export function fromBase64(text: string): Uint8Array {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    const stray = text.search(/[^\s\w+/=]|_/);
    return fail(
      "bad-data",
      `the data is no base64: ${stray < 0 ? `its length is ${text.length}` : `see character ${stray}`}`,
    );
  }
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

// A multiple of 3, so that pieces need no padding, and few enough to pass as arguments.
const PIECE = 3 * 4096;

/** Bytes as base64 text. */
export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE) {
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE)));
  }
  return text;
}
