import { decompressLzfPlainly } from "../../formats/shared/compression/lzf-plain.js";
import { dataViewOf } from "../../src/bytes/allocate.js";
import { fromLatin1, toLatin1 } from "../latin1.js";
import { binaryRows, editing, FILLER, type FileParts, integerBytes, type SingleSpelling } from "./parts.js";

const wordsOf = (header: string, key: string): string[] =>
  new RegExp(`^${key} ([^\n]*)`, "m").exec(header)?.[1].split(" ") ?? [];

/** PCL declares a gap in a point as a column `_` of bytes: here one after the first field, and one at the end. */
function withPaddingColumns({ header, data }: FileParts): Partial<FileParts> {
  const [size, count, points] = ["SIZE", "COUNT", "POINTS"].map((key) => Number(wordsOf(header, key)[0]));
  if (!size) return {};
  const gaps = [4, 7];
  const columns = { FIELDS: ["_", "_"], SIZE: [1, 1], TYPE: ["U", "U"], COUNT: gaps };
  const [inner, last] = gaps.map((gap) => String.fromCharCode(FILLER).repeat(gap));
  return {
    header: header.replace(/(?<=\n)(FIELDS|SIZE|TYPE|COUNT) ([^ \n]+)([^\n]*)/g, (_, key, first, rest) => {
      const [early, late] = columns[key as keyof typeof columns];
      return `${key} ${first} ${early}${rest} ${late}`;
    }),
    data: binaryRows(data, points)
      .map((row) => row.slice(0, size * count) + inner + row.slice(size * count) + last)
      .join(""),
  };
}

const LZF = { window: 8192, mostLiterals: 32, shortest: 3, longestShort: 8, longest: 264 };

/** LZF that takes the farthest match and keeps it short, or else the nearest and makes it as long as it can be. */
function compress(text: string, prefers: "far" | "long"): string {
  const seen = new Map<string, number[]>();
  const longest = prefers === "far" ? LZF.longestShort : LZF.longest;
  let [output, literals] = ["", ""];
  const flush = (): void => {
    if (literals) output += String.fromCharCode(literals.length - 1) + literals;
    literals = "";
  };
  for (let at = 0; at < text.length; ) {
    const key = text.slice(at, at + LZF.shortest);
    const places = seen.get(key) ?? [];
    while (places[0] < at - LZF.window) places.shift();
    const from = places.at(prefers === "far" ? 0 : -1);
    places.push(at);
    seen.set(key, places);
    if (from === undefined) {
      literals += text[at++];
      if (literals.length === LZF.mostLiterals) flush();
      continue;
    }
    let length = LZF.shortest;
    while (length < longest && text[from + length] === text[at + length]) length++;
    flush();
    const back = at - from - 1;
    const rest = length > LZF.longestShort ? [length - LZF.longestShort - 1] : [];
    output += String.fromCharCode((Math.min(length - 2, 7) << 5) | (back >> 8), ...rest, back & 0xff);
    at += length;
  }
  flush();
  return output;
}

function recompressed(prefers: "far" | "long"): SingleSpelling {
  function edit({ data }: FileParts): Partial<FileParts> {
    const bytes = fromLatin1(data);
    const size = dataViewOf(bytes).getUint32(4, true);
    const packed = compress(toLatin1(decompressLzfPlainly(bytes.subarray(8), size)), prefers);
    return { data: integerBytes(packed.length, 4) + integerBytes(size, 4) + packed };
  }
  return editing(`${prefers}-references`, edit, { encodings: ["binary_compressed"], sample: "wide" });
}

const PAGE = 4096;

/** The spellings of a PCD file's binary data. */
export const PCD_DATA_SPELLINGS = [
  editing("padding-columns", withPaddingColumns, { encodings: ["binary"] }),
  recompressed("far"),
  recompressed("long"),
  // PCL writes through a memory map, and leaves the rest of a page.
  editing("trailing-zeros", ({ header, data }) => ({ data: data + "\0".repeat(PAGE - (header.length % PAGE)) }), {
    encodings: ["binary", "binary_compressed"],
  }),
];
