import { expect, test } from "vitest";
import { fromBase64 } from "../../../src/bytes/base64.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { findOutermost } from "../../../src/bytes/loose-xml.js";
import { decodeDocument, decodeText, encodeText } from "../../../src/bytes/text.js";
import { refusal } from "../../support/tools.js";

const TEXT = "<a>é€</a>";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a string with a mark", `\ufeff${TEXT}`],
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
  ["Windows-1252", Buffer.from("<a>\xe9\x80</a>", "latin1")],
  ["Windows-1252 after UTF-8's mark", Buffer.from("\xef\xbb\xbf<a>\xe9\x80</a>", "latin1")],
])("a document is read from %s", (_, document) => {
  expect(decodeDocument(document)).toBe(TEXT);
});

test.each([1, 12, 13])("every byte comes back from a name of %i bytes", (length) => {
  const names = Array.from({ length: 256 }, (_, byte) => Buffer.alloc(length, "a").fill(byte, length - 1));
  expect(names.filter((name) => !name.equals(encodeText(decodeText(name))))).toEqual([]);
});

test.each([
  [[2, 0, 0, 0, 97, 0], true, "a"],
  [[2, 0, 0, 0, 97, 0], false, "a\0"],
  [[1, 0, 0, 0, 97, 0], true, "a"],
  [[1, 0, 0, 0, 0], true, ""],
  [[0, 0, 0, 0], true, ""],
])("the sized text %j loses a closing NUL only if it is terminated (%s)", (bytes, terminated, text) => {
  expect(new ByteReader(Uint8Array.from(bytes)).sizedText("a name", terminated)).toBe(text);
});

test("a text that is cut short is refused with its place", () => {
  expect(() => new ByteReader(Uint8Array.of(2, 0, 0, 0, 97)).sizedText("a name")).toThrow(
    refusal("truncated", /^a name needs 2 bytes at byte 4, but only 1 follow$/),
  );
});

test.each([
  ["!AAA", /see character 0$/],
  ["AA_A", /see character 2$/],
  ["AAAAA", /its length is 5$/],
])("%s is no base64, and the error says why", (text, message) => {
  expect(() => fromBase64(text)).toThrow(refusal("bad-data", message));
});

test.each(["<!-- > <hidden/> -->", "<![CDATA[ > <hidden/> ]]>"])("XML within %s is passed over", (around) => {
  const { children } = findOutermost(`<a>${around}<shown/></a>`, "a", "the file");
  expect(children.map(({ name }) => name)).toEqual(["shown"]);
});
