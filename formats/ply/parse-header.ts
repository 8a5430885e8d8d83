import type { Feed, Reading } from "../../src/bytes/feed.js";
import { failAtLine, type HeaderLine, HeaderLines } from "../../src/bytes/header-lines.js";
import type { DecodeOptions } from "../../src/codec/options.js";
import type { Datatype } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import { checkLimit } from "../../src/limits.js";
import { datatypeFromPly, type PlyElement, type PlyEncoding, type Property } from "./types.js";

/** What a PLY header says. */
export interface PlyHeader {
  encoding: PlyEncoding;
  elements: PlyElement[];
  comments: string[];
  objectInfo: string[];
  /** The number of the end_header line. */
  lastLine: number;
}

const ENCODINGS = new Map<string | undefined, PlyEncoding>([
  ["ascii", "ascii"],
  ["binary_little_endian", "binary"],
  ["binary_big_endian", "binary_big_endian"],
]);

/** Reads a header up to and including its end_header line. */
export function* parsePlyHeader(feed: Feed, { limits }: DecodeOptions): Reading<PlyHeader> {
  const lines = new HeaderLines(feed, limits);
  const magic = yield* lines.next("end_header");
  if (magic.words.join(" ").toLowerCase() !== "ply") failAtLine(magic, `expected "ply", not ${quote(magic.text)}`);
  const elements: PlyElement[] = [];
  const comments: string[] = [];
  const objectInfo: string[] = [];
  let encoding: PlyEncoding | undefined;
  let declarations = 0;
  for (;;) {
    const line = yield* lines.next("end_header");
    const freeText = line.text.replace(/^\s*\S+[ \t]?/, "");
    switch (line.words[0].toLowerCase()) {
      case "format":
        encoding = parseFormat(line, encoding);
        break;
      case "element":
        checkLimit("maxFields", ++declarations, "the number of elements and properties", limits);
        elements.push(parseElement(line));
        break;
      case "property":
        checkLimit("maxFields", ++declarations, "the number of elements and properties", limits);
        (elements.at(-1) ?? failAtLine(line, "a property comes before any element")).properties.push(
          parseProperty(line),
        );
        break;
      case "comment":
        comments.push(freeText);
        break;
      case "obj_info":
        objectInfo.push(freeText);
        break;
      case "end_header":
        if (line.words.length > 1) failAtLine(line, "end_header must stand alone on its line");
        if (!encoding) fail("bad-header", "the header has no format line");
        return { encoding, elements, comments, objectInfo, lastLine: line.number };
      default:
        comments.push(parseBareComment(line, elements.length > 0));
    }
  }
}

function parseFormat(line: HeaderLine, earlier: PlyEncoding | undefined): PlyEncoding {
  const encoding =
    ENCODINGS.get(line.words[1]?.toLowerCase()) ??
    failAtLine(line, `the format must be one of ${[...ENCODINGS.keys()].join(", ")}: ${quote(line.text)}`);
  return earlier && earlier !== encoding ? failAtLine(line, "the format contradicts an earlier line") : encoding;
}

function parseElement(line: HeaderLine): PlyElement {
  const [, name, count] = line.words;
  if (line.words.length === 3 && /^\+?\d{1,15}$/.test(count)) return { name, count: Number(count), properties: [] };
  return failAtLine(line, `an element takes a name and a whole number of rows: ${quote(line.text)}`);
}

function parseProperty(line: HeaderLine): Property {
  const isList = line.words[1]?.toLowerCase() === "list";
  // CloudCompare has written names with spaces in them.
  const name = line.words.slice(isList ? 4 : 2).join(" ");
  if (name === "") failAtLine(line, `a property takes a type and a name: ${quote(line.text)}`);
  const typeAt = (index: number): Datatype =>
    datatypeFromPly(line.words[index].toLowerCase()) ??
    failAtLine(line, `property ${quote(name)} has the unknown type ${quote(line.words[index])}`);
  return isList ? { name, lengthType: typeAt(2), datatype: typeAt(3) } : { name, datatype: typeAt(1) };
}

// Some writers leave out the word "comment". A misspelt declaration taken for one would shift every value.
function parseBareComment(line: HeaderLine, afterElement: boolean): string {
  const [first, second, third] = line.words;
  if (/^(?:#|comment)/i.test(first)) return line.text;
  const isDeclaration =
    second === "list" || datatypeFromPly(second) || (line.words.length === 3 && /^\d+$/.test(third));
  const hidesKeyword = /^(?:element|property)\b/i.test(first);
  if (hidesKeyword || (afterElement && (/^[-+.\d]|\0/.test(first) || isDeclaration))) {
    failAtLine(line, `expected element, property, comment or end_header, not ${quote(line.text)}`);
  }
  return line.text;
}
