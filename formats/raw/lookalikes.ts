import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { hasMagic } from "../../src/bytes/text.js";
import { fail } from "../../src/errors.js";
import type { Warn } from "../../src/report.js";

// Other files end in .bin too, and their size may fit KITTI's layout by chance. Their first values give them away.

/** Advice for a file of five floats a point. */
export const NUSCENES = "five floats, as nuScenes writes, are `columns` x,y,z,intensity,ring";
/** The bytes of such a point. */
export const NUSCENES_STEP = 20;

const KITTI_WIDTH = 4;
const NOT_KITTI = "so this is not KITTI's x,y,z,intensity";
const INSPECTED_BYTES = 1 << 14;
const TELLING_POINTS = 16;
/** A multiple of four is left out: a lidar whose beams take turns repeats itself in that way too. */
const OTHER_WIDTHS = [3, 5, 6, 7, 9, 10, 11];
/** By how much another width must explain the values better than four does. */
const CLEAR_LEAD = 0.15;

/** Refuses a file that is plainly not in KITTI's layout, and warns of one that is probably not. */
export function* questionLayout(feed: Feed, warn: Warn | undefined): Reading<void> {
  yield* feed.fill(INSPECTED_BYTES);
  if (hasMagic(feed.bytes, "CCB2")) fail("unsupported", "this is CloudCompare's own format; export it as PLY or LAS");
  const view = dataViewOf(feed.bytes.subarray(0, INSPECTED_BYTES));
  const floats = Array.from({ length: view.byteLength >> 2 }, (_, i) => view.getFloat32(4 * i, true));
  const fits = (width: number): boolean => feed.size % (4 * width) === 0 && floats.length >= TELLING_POINTS * width;
  const isWhole = (place: number): boolean => placeOf(floats, 5, place).every(Number.isInteger);
  if (fits(5) && isWhole(4) && !isWhole(0)) {
    fail("bad-data", `every fifth value is a whole number, ${NOT_KITTI}: ${NUSCENES}`);
  }
  if (fits(2) && holdsDoubles(view, floats)) {
    const advice = "give their layout in `columns`, as in x:float64,y:float64,z:float64,intensity:float64";
    fail("bad-data", `the values make sense only as float64, ${NOT_KITTI} in float32; ${advice}`);
  }
  if (!fits(KITTI_WIDTH)) return;
  const width = likelierWidth(floats, OTHER_WIDTHS.filter(fits));
  if (width) {
    const example = ["x", "y", "z", "intensity", ..."_".repeat(width)].slice(0, width).join();
    fail("bad-data", `the values repeat every ${width} floats, ${NOT_KITTI}; name them as in \`columns\` ${example}`);
  }
  const doubt = doubtAbout(floats, fits);
  if (doubt)
    warn?.({
      code: "ignored",
      message: `the file is read as KITTI's x,y,z,intensity, but ${doubt}; \`columns\` gives another layout`,
    });
}

function placeOf(values: readonly number[], width: number, place: number): number[] {
  return values.filter((_, i) => i % width === place);
}

const isMeasure = (value: number): boolean => !(Math.abs(value) > 1e10 || (value !== 0 && Math.abs(value) < 1e-20));

// Read as floats, a double's low half is noise or zero, and its high half lies near 2.
function holdsDoubles(view: DataView, floats: readonly number[]): boolean {
  const doubles = Array.from({ length: floats.length >> 1 }, (_, i) => view.getFloat64(8 * i, true));
  if (!doubles.every(isMeasure) || !doubles.some(Boolean)) return false;
  const low = placeOf(floats, 2, 0);
  const isNearTwo = (high: number): boolean => !high || (Math.abs(high) > 0.25 && Math.abs(high) < 8);
  if (low.every((value) => value === 0)) return placeOf(floats, 2, 1).every(isNearTwo);
  return low.filter((value) => !isMeasure(value)).length > low.length / 16;
}

/** The width whose places explain the values clearly better than KITTI's do, if there is one. */
function likelierWidth(floats: readonly number[], widths: readonly number[]): number | undefined {
  // Sign, size and wholeness are bounded, so that no outlier decides.
  const traits = [
    floats.map((value) => Math.sign(value) || 0),
    floats.map((value) => Math.abs(value) / (Math.abs(value) + 2) || 0),
    floats.map((value) => Number(Number.isInteger(value))),
  ];
  const [own, ...others] = [KITTI_WIDTH, ...widths].map((width) =>
    Math.max(...traits.map((trait) => explainedShare(trait, width))),
  );
  const best = Math.max(...others);
  return best > own + CLEAR_LEAD ? widths.find((_, i) => others[i] > best - 0.02) : undefined;
}

/** The share of the variance that lies between the places of a record, less what chance would put there. */
function explainedShare(values: readonly number[], width: number): number {
  const scatter = (list: readonly number[]): number => {
    const mean = list.reduce((sum, value) => sum + value, 0) / list.length;
    return list.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  };
  const total = scatter(values);
  let within = 0;
  for (let place = 0; place < width; place++) within += scatter(placeOf(values, width, place));
  return total > 1e-6 ? 1 - within / total - (3 * width) / values.length : 0;
}

function doubtAbout(floats: readonly number[], fits: (width: number) => boolean): string | undefined {
  const share = (width: number, place: number, test: (value: number) => boolean): number => {
    const values = placeOf(floats, width, place).filter(Boolean);
    return values.filter(test).length / values.length;
  };
  const hasSigns = (place: number): boolean => Math.abs(share(KITTI_WIDTH, place, (value) => value < 0) - 0.5) < 0.4;
  if (hasSigns(3) && OTHER_WIDTHS.some(fits)) return "its intensities have both signs, as coordinates do";
  const isLength = (value: number): boolean => Math.abs(value) > 1 && !Number.isInteger(value);
  const looksLikePoint = (start: number): number =>
    Math.max(...[0, 1].map((axis) => share(8, start + axis, isLength) || 0));
  const hasSecondHalf = [4, 5, 6].some((place) => placeOf(floats, 8, place).some(Boolean));
  if (fits(8) && hasSecondHalf && looksLikePoint(0) > 0.5 && looksLikePoint(4) === 0) {
    return "every second record looks like no point";
  }
  return undefined;
}
