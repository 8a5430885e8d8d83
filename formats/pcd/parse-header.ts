import type { Feed, Reading } from "../../src/bytes/feed.js";
import { failAtLine, type HeaderLine, HeaderLines } from "../../src/bytes/header-lines.js";
import type { Pose, Shape } from "../../src/cloud.js";
import type { DecodeOptions } from "../../src/codec/options.js";
import { Datatype } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import type { Field } from "../../src/field.js";
import { checkLimit } from "../../src/limits.js";
import { isIdentity, parsePose } from "../../src/pose.js";
import { datatypeFromPcd, type PcdEncoding } from "./types.js";

/** One entry of FIELDS with its SIZE, TYPE and COUNT. Padding is named `_`. */
export interface PcdColumn extends Omit<Field, "offset"> {
  size: number;
}

/** What a PCD header says, with PCL's defaults for what it leaves out. */
export interface PcdHeader extends Shape {
  columns: PcdColumn[];
  viewpoint?: Pose;
  encoding: PcdEncoding;
  comments: string[];
  /** The number of the DATA line. */
  lastLine: number;
}

/** The comment that opens a PCD file, and says nothing about its cloud. */
export const BANNER = /^\s*\.PCD v/i;

const KEYWORDS = ["VERSION", "FIELDS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "VIEWPOINT", "POINTS", "DATA"];

type Entries = Partial<Record<string, HeaderLine>>;

/** Reads a header up to and including its DATA line. */
export function* parsePcdHeader(feed: Feed, { limits, onWarning }: DecodeOptions): Reading<PcdHeader> {
  const lines = new HeaderLines(feed, limits);
  const entries: Entries = {};
  const comments: string[] = [];
  while (!entries.DATA) {
    const line = yield* lines.next("DATA");
    const keyword = line.words[0].toUpperCase().replace(/^COLUMNS$/, "FIELDS");
    const earlier = entries[keyword];
    if (keyword.startsWith("#")) {
      const comment = line.text.replace(/^\s*# ?/, "");
      if (!BANNER.test(comment)) comments.push(comment);
    } else if (!KEYWORDS.includes(keyword)) {
      if (!/^[A-Z_]+$/.test(keyword) || Object.keys(entries).length === 0) {
        failAtLine(line, `expected a PCD header line such as FIELDS or DATA, not ${quote(line.text)}`);
      }
      onWarning?.({ code: "ignored", message: `line ${line.number}: ${quote(keyword)} is no PCD keyword` });
    } else if (earlier && valuesOf(earlier).join() !== valuesOf(line).join()) {
      failAtLine(line, `${keyword} contradicts line ${earlier.number}`);
    } else entries[keyword] = line;
  }
  const names = valuesOf(entries.FIELDS ?? fail("bad-header", "the header has no FIELDS line"));
  checkLimit("maxFields", names.length, "the number of fields", limits);
  return {
    columns: parseColumns(names, entries),
    ...parseShape(entries),
    viewpoint: entries.VIEWPOINT && parseViewpoint(entries.VIEWPOINT),
    encoding: parseEncoding(entries.DATA),
    comments,
    lastLine: entries.DATA.number,
  };
}

function valuesOf(line: HeaderLine): readonly string[] {
  return line.words.slice(1);
}

function wholeNumber(line: HeaderLine | undefined, word: string): number {
  if (!line || /^\+?\d{1,15}(?:\.0*)?$/.test(word)) return Number(word);
  return failAtLine(line, `${line.words[0]} must be a whole number, not ${quote(word)}`);
}

function parseColumns(names: readonly string[], { FIELDS, SIZE, TYPE, COUNT }: Entries): PcdColumn[] {
  for (const line of [SIZE, TYPE, COUNT]) {
    if (!line || valuesOf(line).length === names.length) continue;
    failAtLine(line, `${line.words[0]} has ${valuesOf(line).length} entries, but FIELDS names ${names.length}`);
  }
  return names.map((name, i) => {
    const size = wholeNumber(SIZE, SIZE?.words[i + 1] ?? "4");
    const count = wholeNumber(COUNT, COUNT?.words[i + 1] ?? "1");
    const letter = TYPE?.words[i + 1].toUpperCase() ?? "F";
    if (name === "_") return { name, size, count, datatype: Datatype.UINT8 };
    const datatype =
      datatypeFromPcd(letter, size) ??
      failAtLine(
        (TYPE ?? SIZE ?? FIELDS) as HeaderLine,
        `field ${quote(name)} has TYPE ${quote(letter)} and SIZE ${size}, which is no datatype`,
      );
    // As in a PointField, a count of 0 means 1.
    return { name, size, count: count || 1, datatype };
  });
}

function parseShape({ WIDTH, HEIGHT, POINTS }: Entries): Shape {
  const [width, height = 1, points] = [WIDTH, HEIGHT, POINTS].map(
    (line) => line && wholeNumber(line, valuesOf(line).join(" ")),
  );
  if (points === undefined) {
    if (width === undefined) fail("bad-header", "the header has neither WIDTH nor POINTS");
    if (!Number.isSafeInteger(width * height)) fail("bad-header", `WIDTH ${width} × HEIGHT ${height} is too large`);
    return { width, height };
  }
  if (width === undefined && points % height === 0) return { width: points / height, height };
  if (width !== undefined && width * height === points) return { width, height };
  // Writers that leave one of the two at 0 mean a cloud that is not organized.
  if ((width === points && height === 0) || (!width && height <= 1)) return { width: points, height: 1 };
  return failAtLine(POINTS as HeaderLine, `POINTS is ${points}, but WIDTH × HEIGHT is ${width ?? "?"} × ${height}`);
}

function parseViewpoint(line: HeaderLine): Pose | undefined {
  const pose = parsePose(valuesOf(line)) ?? failAtLine(line, `VIEWPOINT takes seven numbers: ${quote(line.text)}`);
  return isIdentity(pose) ? undefined : pose;
}

function parseEncoding(line: HeaderLine): PcdEncoding {
  const word = valuesOf(line).join(" ").toLowerCase();
  if (word === "ascii" || word === "binary" || word === "binary_compressed") return word;
  return failAtLine(line, `DATA is ${quote(word)}; it must be ascii, binary or binary_compressed`);
}
