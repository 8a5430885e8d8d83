import type { Feed, Reading } from "../../src/bytes/feed.js";
import { decodeDocument, encodeText } from "../../src/bytes/text.js";
import { fail, quote } from "../../src/errors.js";
import { checkLimit } from "../../src/limits.js";
import type { Warn } from "../../src/report.js";
import type { ColumnReaderOptions } from "../shared/column-options.js";
import { endOfLine, nextLine, splitCells, takeLines } from "./lines.js";
import { fieldNames, namesCoordinates } from "./names.js";
import { findNotation, isHashedRow, isNumber, type Notation } from "./numbers.js";

/** What the first lines of a file tell about the rest. */
export interface Dialect extends Notation {
  separator: string;
  /** A name for each column, perhaps empty, where there is a header. */
  names?: string[];
  width: number;
  /** The byte and the line at which the rows start. */
  start: number;
  line: number;
  /** What a count line above the rows declares. */
  declared?: number;
  /** The cells of the first rows. */
  sample: string[][];
}

interface Line {
  text: string;
  start: number;
  number: number;
}

interface Row extends Line {
  cells: string[];
  numbers: number;
  words: number;
}

const SAMPLED_LINES = 200;
/** Of two that give as many numbers, the earlier wins. */
const SEPARATORS = ["\t", ";", ",", "|", " "];
const COMMENT_MARK = /^\s*(?:#|\/\/|%)+\s*/;
const ESRI_GRID = /^\s*ncols\s+\d+\s*$/i;

const isComment = (text: string): boolean => COMMENT_MARK.test(text) && !isHashedRow(text.trimStart());

/** Looks at the start of a file, and leaves the feed anywhere. */
export function* findDialect(feed: Feed, options: ColumnReaderOptions): Reading<Dialect> {
  const lines = yield* sampleLines(feed, options);
  if (ESRI_GRID.test(lines[0]?.text ?? "")) {
    fail("unsupported", "this is an Esri grid of heights, not a list of points; gdal_translate -of XYZ makes one");
  }
  const plain = lines.filter(({ text }) => !isComment(text));
  const [separator, split] = chooseSeparator(plain);
  const rows = split.filter(({ numbers, words }) => numbers + words > 0);
  const first = firstPoint(rows);
  const points = rows.slice(first);
  const [{ start, number: line } = { start: feed.size, number: 0 }] = points;
  const above = rows.slice(0, first);
  const names = findHeader(
    lines.filter((each) => each.start < start),
    above,
    separator,
    points[0],
    options,
  );
  const width = names?.length ?? points[0]?.cells.length ?? 0;
  checkLimit("maxFields", width, "the number of columns", options.limits);
  const count = above.findLast(({ numbers, words, cells }) => numbers === 1 && words === 0 && /^\d+$/.test(cells[0]));
  const cells = points.flatMap((row) => row.cells.map((text) => ({ text, line: row.number })));
  const { decimal } = options;
  if (decimal !== undefined && decimal !== "comma" && decimal !== "point") {
    fail("bad-argument", `\`decimal\` is comma or point, not ${quote(String(decimal))}`);
  }
  const notation: Notation = decimal
    ? { mark: decimal === "comma" ? "," : ".", isGrouped: true }
    : findNotation(cells, separator);
  const sample = points.map((row) => row.cells).filter((row) => row.length > 1);
  return { ...notation, separator, names, width, start, line, declared: count && Number(count.cells[0]), sample };
}

function* sampleLines(feed: Feed, { limits }: ColumnReaderOptions): Reading<Line[]> {
  const lines: Line[] = [];
  let [number, sampled] = [1, 0];
  while (feed.remaining > 0 && sampled < SAMPLED_LINES) {
    const { position } = feed;
    const window = yield* takeLines(feed);
    for (let at = 0; at < window.length && sampled < SAMPLED_LINES; number++) {
      const end = endOfLine(window, at);
      checkLimit("maxHeaderBytes", position + end, "the length of the first lines", limits);
      const bytes = window.subarray(at, end);
      if (sampled === 0 && bytes.includes(0))
        fail("bad-data", `line ${number} holds a zero byte: the file is binary, or UTF-16 with no byte order mark`);
      const text = decodeDocument(bytes);
      if (text.trim() !== "") lines.push({ text, start: position + at, number });
      if (/\d/.test(text) && !isComment(text)) sampled++;
      at = nextLine(window, end);
    }
  }
  return lines;
}

function cellsOf(line: string, separator: string): string[] {
  const text = encodeText(line);
  const bounds: number[] = [];
  return Array.from({ length: splitCells(text, 0, text.length, separator.charCodeAt(0), bounds) }, (_, i) =>
    decodeDocument(text.subarray(bounds[2 * i], bounds[2 * i + 1]))
      .replaceAll('""', '"')
      .trim(),
  );
}

function chooseSeparator(lines: readonly Line[]): [string, Row[]] {
  const present = SEPARATORS.filter((separator) => lines.some(({ text }) => text.includes(separator)));
  const trials = (present.length > 0 ? present : [","]).map((separator) => {
    const rows = lines.map((line): Row => {
      const cells = cellsOf(line.text, separator);
      // A dash stands for no value, but also for no unit.
      const filled = cells.filter((cell) => cell !== "" && cell !== "-");
      const numbers = filled.filter(isNumber).length;
      return { ...line, cells, numbers, words: filled.length - numbers };
    });
    return { separator, rows, score: rows.reduce((sum, row) => sum + row.numbers, 0) };
  });
  const best = trials.reduce((a, b) => (b.score > a.score ? b : a));
  return [best.separator, best.rows];
}

// A line that might be a point with a typing error counts as one, so that it is refused and not passed over.
function firstPoint(rows: readonly Row[]): number {
  // A count line alone is an empty cloud.
  if (rows.length === 1 && /^\s*\d+\s*$/.test(rows[0].text)) return 1;
  const typical = rows.reduce((a, b) => (b.numbers > a.numbers ? b : a), rows[0]);
  const header = rows.findIndex((row) => row.numbers < row.words && namesCoordinates(fieldNames(row.cells)));
  const isWide = (rows[header] ?? typical)?.cells.length > 1;
  const isPoint = ({ cells, numbers, words }: Row): boolean => {
    if (words === 0)
      return !isWide || numbers > 1 || (cells.length > 1 && !/^\d+$/.test(cells[0])) || typical.numbers === 1;
    if (numbers === 0 || cells.length !== typical.cells.length) return false;
    return numbers > words || cells.every((cell, i) => cell === "" || isNumber(cell) || !isNumber(typical.cells[i]));
  };
  const first = rows.findIndex(isPoint);
  // What stands above a header is no point, unless it looks just like one: then two files were joined.
  const follows = first < header && rows[first]?.numbers < typical.numbers;
  const found = follows || first === header ? rows.findIndex((row, i) => i > header && isPoint(row)) : first;
  if (found < 0) return rows.length;
  return found === 0 && isPandasHeader(rows) ? 1 : found;
}

// pandas numbers the columns of an array, after an empty cell if it writes its index.
function isPandasHeader([{ text, cells }, next]: readonly Row[]): boolean {
  const counting = cells
    .filter(Boolean)
    .map((_, i) => i)
    .join();
  return (
    cells.length > 2 &&
    (text === `,${counting}` || (text === counting && next?.cells.every((cell) => cell.includes("."))))
  );
}

function findHeader(
  lines: readonly Line[],
  rows: readonly Row[],
  separator: string,
  point: Row | undefined,
  { onWarning, columns }: ColumnReaderOptions,
): string[] | undefined {
  const filled = (cells: readonly string[]): number => cells.findLastIndex(Boolean) + 1;
  const fits = (cells: readonly string[]): boolean =>
    !point || (cells.length >= filled(point.cells) && filled(cells) <= point.cells.length);
  let unfitting: Line | undefined;
  for (const line of lines.toReversed()) {
    const { text } = line;
    for (const each of [separator, ...SEPARATORS]) {
      const names = fieldNames(headerCells(text, each));
      if (!namesCoordinates(names)) continue;
      if (fits(names) || !isComment(text)) return names;
      unfitting ??= line;
    }
  }
  const row = rows.find(
    ({ cells, numbers, words }) =>
      fits(cells) && (words > 0 || numbers > 1) && (numbers + words > 1 || filled(point?.cells ?? []) <= 1),
  );
  if (!row && !columns && point) {
    const comments = lines.filter(({ text }) => isComment(text));
    for (const line of comments) questionComment(line, line === comments.at(-1), separator, point, onWarning);
  }
  const title = row ?? unfitting;
  if (!title) return undefined;
  if (row && separator !== " " && (row.words > 0 || row.cells[0] === "")) {
    return row.words > 0
      ? fieldNames(row.cells)
      : row.cells.map((_, i) => (i === 0 ? "index" : (["x", "y", "z"][i - 1] ?? "")));
  }
  const message = `line ${title.number}, ${quote(title.text)}, is read as a title; \`columns\` names the columns`;
  if (!columns) onWarning?.({ code: "ignored", message });
  return undefined;
}

// A comment with a word for each column may be a header that has its coordinates elsewhere, or none at all.
function questionComment(comment: Line, isLast: boolean, separator: string, point: Row, warn: Warn | undefined): void {
  const width = point.cells.findLastIndex(Boolean) + 1;
  for (const each of [separator, ...SEPARATORS]) {
    const words = headerCells(comment.text, each).filter(Boolean);
    if (words.length !== width || words.some(isNumber)) continue;
    const stems = ["x", "y", "z"].map((axis) => words.map((word) => word.toLowerCase().replace(axis, "\0")));
    const first = stems[0].findIndex(
      (stem, i) => stem.includes("\0") && stem === stems[1][i + 1] && stem === stems[2][i + 2],
    );
    if (first === 0) return;
    const found = `line ${comment.number}, ${quote(comment.text)}, may name the columns, but not x and y`;
    if (first > 0 && isLast) fail("bad-data", `${found}; name all ${width} with \`columns\``);
    warn?.({ code: "ignored", message: `${found}, so the first ones are taken; \`columns\` names them` });
    return;
  }
}

function headerCells(text: string, separator: string): string[] {
  const bare = text.replace(COMMENT_MARK, "").replace(/^(?:columns|fields|format)\s*[:=]\s*/i, "");
  // Between spaces, a unit would be a column of its own.
  return cellsOf(separator === " " ? bare.replace(/(?<=\S) (?=[([])/g, "") : bare, separator);
}
