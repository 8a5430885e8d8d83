import { fail } from "../../src/errors.js";
import { fromLatin1, toLatin1 } from "../latin1.js";

/** Another way in which real writers put down the same file. */
export interface Spelling {
  /** Such as `"crlf"`. Several are joined by `+`. */
  readonly name: string;
  /** A file that pointfield wrote, in this spelling. It holds the same points. */
  respell(file: Uint8Array): Uint8Array;
}

/** A spelling that is tried by itself. */
export interface SingleSpelling extends Spelling {
  /** The encodings that it changes. Default: all. */
  readonly encodings?: readonly string[];
  /** The sample that shows it, where four plain points do not. */
  readonly sample?: string;
}

/** A PCD or PLY file, with one character for each byte. */
export interface FileParts {
  header: string;
  data: string;
}

/** Not zero, so that a reader which takes padding for a value is caught. */
export const FILLER = 0xa5;

const HEADER_END = /^(?:DATA (\w+)|end_header)\r?\n/m;

/** A spelling that edits a PCD or PLY file, and leaves one of another encoding as it is. */
export function editing(
  name: string,
  edit: (parts: FileParts, encoding: string) => Partial<FileParts>,
  scope: Pick<SingleSpelling, "encodings" | "sample"> = {},
): SingleSpelling {
  function respell(file: Uint8Array): Uint8Array {
    const text = toLatin1(file);
    const end = HEADER_END.exec(text) ?? fail("bad-argument", "expected a PCD or PLY file as pointfield writes it");
    const size = end.index + end[0].length;
    const parts = { header: text.slice(0, size), data: text.slice(size) };
    const encoding = end[1] ?? /^format (ascii|binary(?:_big_endian)?)/m.exec(parts.header)?.[1];
    if (scope.encodings?.includes(encoding) === false) return file;
    const { header, data } = { ...parts, ...edit(parts, encoding) };
    return fromLatin1(header + data);
  }
  return { name, respell, ...scope };
}

/** Several spellings, one after the other. */
export function mixed(spellings: readonly Spelling[]): Spelling {
  return {
    name: spellings.map(({ name }) => name).join("+") || "plain",
    respell: (file) => spellings.reduce((bytes, { respell }) => respell(bytes), file),
  };
}

/** Binary data, cut into rows of one size. */
export function binaryRows(data: string, count: number): string[] {
  const size = data.length / count;
  return Array.from({ length: count }, (_, i) => data.slice(i * size, (i + 1) * size));
}

/** An unsigned integer of `size` bytes. */
export function integerBytes(value: number, size: number, isBigEndian = false): string {
  const bytes = Array.from({ length: size }, (_, i) => (value >>> (8 * i)) & 0xff);
  return String.fromCharCode(...(isBigEndian ? bytes.reverse() : bytes));
}
