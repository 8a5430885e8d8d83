import { parseFloat64 } from "../../bytes/decimal.js";
import { decodeDocument } from "../../bytes/text.js";
import type { Pose } from "../../cloud.js";
import { counted, fail, located, quote } from "../../errors.js";
import { checkLimit, type Limits } from "../../limits.js";
import { normalizePose, poseOf, poseOfMatrix } from "../../rigid.js";

/** The poses that a sensor or a vehicle took, in one frame that stands still. */
export interface Trajectory {
  readonly poses: readonly Pose[];
  /** For each pose its time, in nanoseconds. Without them, there is one pose for each sweep. */
  readonly stamps?: readonly bigint[];
}

const TUM_COLUMNS = 8;
const KITTI_COLUMNS = 12;
const FORMS = "8 (TUM: seconds x y z qx qy qz qw) or 12 (KITTI: a 3×4 matrix, row by row)";
/** What a pose takes as objects. */
const POSE_BYTES = 256;

/**
 * The poses of a TUM file (`seconds x y z qx qy qz qw` on each line) or a KITTI file (a 3×4 matrix on each line, and
 * no times). Spaces, tabs, commas or semicolons part the numbers. `#` starts a comment.
 */
export function parseTrajectory(file: string | Uint8Array, options: { limits?: Limits } = {}): Trajectory {
  const poses: Pose[] = [];
  const stamps: bigint[] = [];
  let columns: number | undefined;
  for (const [index, line] of decodeDocument(file)
    .split(/\r\n?|\n/)
    .entries()) {
    try {
      if (poses.length === 0) checkHeading(line);
      const words = wordsOf(line.split("#", 1)[0]);
      const numbers = words.map((word) => parseFloat64(word));
      // A title or the names of the columns may come first.
      if (words.length === 0 || (poses.length === 0 && isHeading(numbers))) continue;
      const odd = numbers.findIndex((number) => !Number.isFinite(number));
      if (odd >= 0) fail("bad-data", `${quote(words[odd])} is no finite number`);
      if (columns ? words.length !== columns : words.length !== TUM_COLUMNS && words.length !== KITTI_COLUMNS) {
        fail("bad-data", `it has ${counted(words.length, "number")}, not ${columns ? `${columns} as above` : FORMS}`);
      }
      columns = words.length;
      checkLimit("maxDecompressedBytes", (poses.length + 1) * POSE_BYTES, "the size of the poses", options.limits);
      if (columns === TUM_COLUMNS) stamps.push(nanosecondsOf(words[0]));
      poses.push(columns === TUM_COLUMNS ? tumPose(numbers as number[]) : poseOfMatrix(numbers as number[]));
    } catch (error) {
      throw located(error, `line ${index + 1} of the trajectory`);
    }
  }
  if (poses.length === 0) fail("bad-data", `the trajectory holds no pose: a line of numbers, ${FORMS}`);
  return columns === TUM_COLUMNS ? { poses, stamps } : { poses };
}

/** The poses of a file, which may have been parsed already. */
export function trajectoryOf(given: string | Uint8Array | Trajectory, limits: Limits | undefined): Trajectory {
  if (typeof given === "string" || ArrayBuffer.isView(given)) return parseTrajectory(given, { limits });
  const count = given?.poses?.length;
  if (count > 0 && (given.stamps?.length ?? count) === count) return given;
  return fail("bad-argument", "`trajectory` is a file's text or bytes, or poses with a stamp for each or for none");
}

// Where something else parts the numbers, a comma within one is a decimal comma.
function wordsOf(line: string): string[] {
  const split = (separator: RegExp): string[] => line.replace(/["']/g, "").split(separator).filter(Boolean);
  const spaced = split(/[\s;]+/);
  const hasDecimalCommas = spaced.length >= TUM_COLUMNS && spaced.every((word) => !/^,|,$|,.*,|\./.test(word));
  const words = hasDecimalCommas ? spaced.map((word) => word.replace(",", ".")) : split(/[\s,;]+/);
  return words.map((word) => word.replaceAll("\u2212", "-"));
}

function isHeading(numbers: readonly (number | undefined)[]): boolean {
  return numbers[0] === undefined && numbers.filter((number) => number !== undefined).length < TUM_COLUMNS / 2;
}

// EuRoC's files, among others, put w first. Only their heading tells.
function checkHeading(line: string): void {
  const parts = line.match(/\b(q|quat|orientation)[\w.]{0,12}[wxyz]\b/gi)?.map((name) => name.slice(-1).toLowerCase());
  if (parts?.length !== 4 || parts.join("") === "xyzw") return;
  fail("unsupported", `the quaternion's columns are ${parts.join(" ")}, but a TUM file has x y z w`);
}

function tumPose([, ...numbers]: number[]): Pose {
  const length = Math.hypot(...numbers.slice(3));
  if (Math.abs(length - 1) > 0.05) fail("bad-data", `its last four numbers are no rotation: their length is ${length}`);
  return normalizePose(poseOf(numbers));
}

/** From the digits, since a double holds today's time only to a quarter of a microsecond. */
function nanosecondsOf(seconds: string): bigint {
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(seconds) ?? [];
  if (whole === undefined || !(Math.abs(Number(seconds)) < 2 ** 33)) {
    fail("bad-data", `its time ${quote(seconds)} is not in seconds`);
  }
  const length = Math.max(0, whole.length + Number(exponent) + 9);
  return BigInt(`${sign}0${(whole + fraction).padEnd(length, "0").slice(0, length)}`);
}
