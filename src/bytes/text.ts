// Bytes that are not UTF-8 become the lone surrogates U+DC80 to U+DCFF and back, so a header in any encoding survives.
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

const SHORT_TEXT = 12;

let decoder: TextDecoder | undefined;

/** UTF-8 as a string. Text in another encoding is kept in a form that `encodeText` turns back into its bytes. */
export function decodeText(whole: Uint8Array, start = 0, end = whole.length): string {
  // For a name, a loop is quicker than a view and a call to a TextDecoder.
  if (end - start <= SHORT_TEXT) {
    let ascii = "";
    for (let at = start; at < end && whole[at] < 0x80; at++) ascii += String.fromCharCode(whole[at]);
    if (ascii.length === end - start) return ascii;
  }
  const bytes = whole.subarray(start, end);
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    // Browsers refuse to decode shared memory.
    return decoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes));
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte)).join("");
  }
}

/** A string as UTF-8: the inverse of `decodeText`. */
export function encodeText(text: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!ESCAPED_BYTE.test(text)) return encoder.encode(text);
  const parts = text.split(ESCAPED_BYTE);
  return Uint8Array.from(
    parts.flatMap((part, i) => (i % 2 ? part.charCodeAt(0) - ESCAPE_BASE : [...encoder.encode(part)])),
  );
}

/** The encoding that a UTF-16 byte order mark announces, if the bytes start with one. */
export function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : undefined;
}

/** A file's first bytes as text without a byte order mark, for telling its format. */
export function leadingText(bytes: Uint8Array): string {
  return new TextDecoder(utf16Encoding(bytes) ?? "utf-8").decode(new Uint8Array(bytes));
}

/** Whether `bytes` holds the characters of `magic`, each below 256, at `at`. */
export function hasMagic(bytes: Uint8Array, magic: string, at = 0): boolean {
  return [...magic].every((character, i) => bytes[at + i] === character.charCodeAt(0));
}

// Node 20 decodes Windows-1252 as Latin-1, which has control codes where these stand.
const WINDOWS_1252_FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A whole text file without its byte order mark: UTF-16, with or without one, or UTF-8, or else Windows-1252. */
export function decodeDocument(document: Uint8Array | string): string {
  if (typeof document === "string") return document.replace(/^\ufeff/, "");
  const bytes = new Uint8Array(document);
  const unmarked = bytes[0] === 0 ? "utf-16be" : bytes[1] === 0 ? "utf-16le" : undefined;
  const utf16 = utf16Encoding(bytes) ?? unmarked;
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const body = bytes.subarray(hasMagic(bytes, "\xef\xbb\xbf") ? 3 : 0);
    return Array.from(body, (byte) => WINDOWS_1252_FROM_0X80[byte - 0x80] ?? String.fromCharCode(byte)).join("");
  }
}
