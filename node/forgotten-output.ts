import { closeSync, openSync, readSync } from "node:fs";
import { basename, dirname, extname, parse, resolve } from "node:path";
import { BUILT_IN } from "../formats/built-in.js";
import type { Format } from "../src/codec/format.js";
import { fail, printable } from "../src/errors.js";
import { fileOf, formatByContent, formatByExtension, SNIFFED_BYTES } from "../src/io/tell-format.js";
import { attempt } from "./io-error.js";

// `convert *.pcd` without an output takes the last of those files for one.

function firstBytes(path: string): Uint8Array {
  const [file, bytes] = [openSync(path, "r"), new Uint8Array(SNIFFED_BYTES)];
  try {
    return bytes.subarray(0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

/** Refuses an existing file whose extension and content both say that it is not in the format to be written. */
export async function refuseOtherFormat(path: string, to: Format): Promise<void> {
  const named = formatByExtension(BUILT_IN, path);
  if (named === undefined || named === to) return;
  const start = await attempt("read", path, () => firstBytes(path));
  const found = formatByContent(BUILT_IN, start);
  if (start.length === 0 || found === to || (found === undefined && !to.matches)) return;
  const problem = `${printable(path)} is ${fileOf(found ?? named)}, which would be replaced by ${fileOf(to)}`;
  fail(
    "bad-argument",
    `${problem}: is the output missing? Name one last, such as a folder; \`overwrite\` replaces it all the same`,
  );
}

/** What the names of a series have in common: all but their numbers and single letters. */
function patternOf(path: string): string {
  return basename(path)
    .replace(/\d+/g, "0")
    .replace(/(?<!\p{L})\p{L}(?!\p{L})/gu, "a");
}

/** Whether an existing output may be one more of the inputs, as the last file of a shell's pattern is. */
export function continuesSeries(
  path: string,
  inputs: readonly string[],
  to: Format | undefined,
  merges: boolean,
): boolean {
  const isAlike = (input: string): boolean => extname(input) === extname(path);
  if (inputs.length === 0) return false;
  const last = inputs[inputs.length - 1];
  const isBeside = resolve(dirname(last)) === resolve(dirname(path));
  // Names with nothing in common show a pattern only by their order, which depends on the shell's locale.
  const sortsLast = last < path || last.localeCompare(path) < 0;
  const hasSameStem = (input: string): boolean => patternOf(parse(input).name) === patternOf(parse(path).name);
  if (!inputs.every(isAlike)) return merges && inputs.length > 1 && isBeside && sortsLast && inputs.every(hasSameStem);
  const named = formatByExtension(BUILT_IN, path);
  if (to && named && to !== named && !to.matches) return true;
  // The series may also be one of folders, as in day1/drive.bag and day2/drive.bag.
  const fitsPattern = inputs.every(
    (input) =>
      patternOf(input) === patternOf(path) && (isBeside || patternOf(dirname(input)) === patternOf(dirname(path))),
  );
  if (inputs.length === 1 && !merges) return fitsPattern && /\d/.test(basename(path));
  if (fitsPattern || inputs.every((input) => basename(input) === basename(path))) return true;
  const isOwnSeries = inputs.length > 1 && inputs.every((input) => patternOf(input) === patternOf(last));
  // scan1 and scan2 may go on with scan_final, but not with whole.
  const start = /^\p{L}{2,}/u.exec(basename(last))?.[0];
  return isBeside && sortsLast && (!isOwnSeries || (start !== undefined && basename(path).startsWith(start)));
}
