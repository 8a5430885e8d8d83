import { fail, printable } from "../../src/errors.js";
import { type ListedColumn, parseColumnList, SKIPPED } from "../shared/column-list.js";
import type { Dialect } from "./dialect.js";
import type { TextKind } from "./format.js";
import { AXES, CHANNELS, NORMALS } from "./names.js";
import { plainNumber } from "./numbers.js";
import type { Survey } from "./survey.js";

/** The columns as the `columns` option and the header name them. A name may be empty. */
export function namedColumns(
  { names, width }: Dialect,
  entries: readonly string[] | undefined,
): ListedColumn[] | undefined {
  if (!entries) return names?.map((name) => ({ name }));
  const listed = parseColumnList(entries);
  if (names && listed.every(({ name }) => names.includes(name))) {
    return names.map((name) => listed.find((column) => column.name === name) ?? { name });
  }
  if (listed.length === width || width === 0) return listed;
  const header = names ? ` (${printable(names.join(", "))})` : "";
  return fail(
    "bad-argument",
    `\`columns\` lists ${listed.length} columns, but the file has ${width}${header}; _ skips one`,
  );
}

const UNIT_SLACK = 0.02;

// Doubled separators that align the columns look like empty cells, and would turn y into z.
function refuseSpacers(free: readonly number[], { sample }: Dialect, surveys: readonly Survey[]): void {
  const isEmpty = (place: number): boolean => !surveys[place].hasNumbers && sample.every((cells) => !cells[place]);
  const filled = free.filter((place) => !isEmpty(place));
  if (filled.length < 3 || !isEmpty(free[1])) return;
  const names = surveys.map((_, place) => AXES[filled.indexOf(place)] ?? SKIPPED);
  fail(
    "bad-data",
    `column ${free[1] + 1} is empty in every row, so it may be y or only a gap; name the columns, as in \`columns\` ${names.join(",")}`,
  );
}

/** Names for the columns of a file with no header. Those whose values do not show what they are stay empty. */
export function guessNames(kind: TextKind, dialect: Dialect, surveys: readonly Survey[]): string[] {
  const names = surveys.map(() => "");
  const rows = dialect.sample.map((cells) => cells.map((cell) => Number(plainNumber(cell, dialect))));
  // A column that starts with a number and has a word further down keeps its place, to be refused.
  const isLabel = ({ word, hasNumbers }: Survey): boolean => !hasNumbers && word !== undefined;
  // A sheet may start in its second column. Any later empty column keeps its place.
  const margin = dialect.sample[0]?.findIndex((_, i) => surveys[i]?.hasNumbers || dialect.sample[0][i] !== "") ?? 0;
  let free = [...surveys.keys()].filter((i) => i >= margin && !isLabel(surveys[i]));
  const assign = (places: readonly number[], given: readonly string[]): void => {
    for (const [i, name] of given.entries()) names[places[i]] = name;
    free = free.filter((place) => names[place] === "");
  };
  if (free.length < 3) {
    fail(
      "bad-data",
      `line ${dialect.line} has fewer than three numbers, and no header names them; name them as in \`columns\` x,y`,
    );
  }
  refuseSpacers(free, dialect, surveys);
  // A surveyor's point numbers have gaps.
  const rises = rows.every((row, i) => i === 0 || row[free[0]] > rows[i - 1][free[0]]);
  const counts = rows.length > 2 && rises && surveys[free[0]].isWhole;
  const startsWithX = kind === "pts" || kind === "xyzn" || kind === "xyzrgb";
  if (counts && !startsWithX && free.length > 3 && !surveys[free[1]].isWhole && !surveys[free[3]].isWhole) {
    fail(
      "bad-data",
      `the first column counts up from line ${dialect.line}, so it may be x or a point's number; name all ${names.length} columns, as in \`columns\` id,x,y,z`,
    );
  }
  assign(free, AXES);

  const isByte = (place: number | undefined): boolean => place !== undefined && surveys[place].isWithin(0, 255);
  const isNormal = (triple: readonly number[]): boolean => {
    const lengths = rows.map((row) => Math.hypot(...triple.map((place) => row[place]))).filter((length) => length > 0);
    return lengths.length > 0 && lengths.every((length) => Math.abs(length - 1) < UNIT_SLACK);
  };
  // Leica puts the intensity first. CloudCompare puts its scalar field after the colour, and others lead with normals.
  const [leading, following] = [free.slice(0, 3), free.slice(1, 4)];
  const startsWithTriple = free.length > 3 && !following.every(isByte) && (leading.every(isByte) || isNormal(leading));
  if (kind === "pts" && [1, 4, 7].includes(free.length) && (!startsWithTriple || isNormal(following)))
    assign(free, ["intensity"]);
  if (free.length >= 3 && kind === "xyzn") assign(free, NORMALS);
  if (free.length >= 3 && kind === "xyzrgb") assign(free, CHANNELS);
  const triples = (): number[][] => free.map((_, i) => free.slice(i, i + 3)).filter((t) => t[2] === t[0] + 2);
  const normal = names.includes("nx") ? undefined : triples().find(isNormal);
  if (normal) assign(normal, NORMALS);
  // Of four bytes in a row, either end could be an intensity, unless the last is an opaque alpha.
  const colour = triples().find(
    (triple) =>
      triple.every(isByte) &&
      (kind === "pts" || triple.some((place) => surveys[place].greatest > 1)) &&
      !(free.includes(triple[0] - 1) && isByte(triple[0] - 1)) &&
      !(free.includes(triple[2] + 1) && isByte(triple[2] + 1) && surveys[triple[2] + 1].least < 255),
  );
  if (colour && !names.includes("red")) assign(colour, CHANNELS);
  return names;
}
