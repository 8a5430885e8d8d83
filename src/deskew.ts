import { dataViewOf } from "./bytes/allocate.js";
import { type Cloud, type Pose, pointCount } from "./cloud.js";
import { readColumn } from "./columns.js";
import { Datatype } from "./datatype.js";
import { fail } from "./errors.js";
import { coordinateFields, type Field, listFields } from "./field.js";
import { type PointTimesOptions, timesOf } from "./point-times.js";
import { reportingLosses, type Warn } from "./report.js";
import { composePoses, matrixOf, normalizePose } from "./rigid.js";
import { movedCopy, movingLoss, type OnRounded, storeMoved, type TransformOptions } from "./transform.js";

/** Where a sweep keeps its points' times, if that cannot be told from its fields. */
export interface PointTimeOptions {
  /** The field of the points' times. Default: the one that `pointTimes` finds. */
  timeField?: string;
  /** Their unit. Default: the one that the field's type and values show. */
  timeUnit?: PointTimesOptions["unit"];
}

/** How a sweep's times are read, and how the moved points are stored. */
export interface DeskewOptions extends PointTimeOptions, TransformOptions {
  /** Called where the times are all the same, or on another clock than the stamp. */
  onWarning?: Warn;
}

/** The matrices of poses at even steps through a sweep, and each point's place among them. */
interface Path {
  matrices: Float64Array;
  /** In steps from the first matrix. NaN for a point that is no measurement. */
  places: Float64Array;
}

// Between poses this many seconds apart, blending matrices is off by 0.1 mm at 100 m in a turn of 160° a second.
const STEP = 1e-3;
const MOST_STEPS = 10_000;
const MATRIX_SIZE = 12;

/**
 * A copy in which each point and normal is moved by the sensor's pose at the point's own time. `poseAt` is given
 * nanoseconds on the clock of the cloud's stamp. A point at (0, 0, 0), which drivers write for no return, becomes NaN.
 * `frameId` is the caller's to set.
 *
 * @example const sharp = deskew(sweep, (stamp) => tree.lookup("map", "lidar", stamp));
 */
export function deskew(cloud: Cloud, poseAt: (stamp: bigint) => Pose, options: DeskewOptions = {}): Cloud {
  return reportingLosses(options, (report) =>
    applyPoses(cloud, poseAt, options, (field, error) => report(movingLoss(field, error))),
  );
}

/** `deskew`, for callers that gather the rounding of many clouds. */
export function applyPoses(
  cloud: Cloud,
  poseAt: (stamp: bigint) => Pose,
  options: DeskewOptions,
  onRounded: OnRounded,
): Cloud {
  const { timeField: field, timeUnit: unit, float64, onWarning } = options;
  const times =
    timesOf(cloud, { field, unit, onWarning }, "timeUnit") ??
    fail(
      "field-mismatch",
      `\`deskew\` needs each point's time, but ${listFields(cloud.fields)}; name it with \`timeField\``,
    );
  const stamp = cloud.stamp ?? fail("bad-argument", "`deskew` needs the cloud's stamp, and it stores none");
  if (cloud.localOrigin?.some(Boolean)) {
    fail("bad-argument", "`deskew` needs points that count from the sensor, but these count from a local origin");
  }
  const [first, last] = keepMeasured(cloud, times);
  if (first === last && times.length > 1) {
    onWarning?.({ code: "ignored", message: "all points have the same time, so `deskew` moves them as one" });
  }
  const poseAfter = (seconds: number): Pose => normalizePose(poseAt(stamp + BigInt(Math.round(seconds * 1e9))));
  const path = pathThrough(times, first, last, poseAfter);
  const moved = movedCopy(cloud, float64, onRounded, (copy, vector, isPoint) => moveAlong(copy, vector, isPoint, path));
  return {
    ...moved,
    isDense: moved.isDense && !path.places.some(Number.isNaN),
    ...(cloud.viewpoint && { viewpoint: composePoses(poseAfter(0), cloud.viewpoint), isPlaced: true }),
  };
}

/** Sets the time of each point that is no measurement to NaN, and gives the span of the others' times. */
function keepMeasured(cloud: Cloud, times: Float64Array): [first: number, last: number] {
  const [xs, ys, zs] = coordinateFields(cloud.fields).map((field) => readColumn(cloud, field));
  let [first, last] = [Infinity, -Infinity];
  for (let i = 0, count = zs ? pointCount(cloud) : 0; i < count; i++) {
    const size = Math.abs(Number(xs[i])) + Math.abs(Number(ys[i])) + Math.abs(Number(zs[i]));
    if (!(size > 0 && size < Infinity)) times[i] = Number.NaN;
    // A measurement without a time is taken at the stamp.
    else if (!Number.isFinite(times[i])) times[i] = 0;
    if (times[i] < first) first = times[i];
    if (times[i] > last) last = times[i];
  }
  return [first, last];
}

function pathThrough(times: Float64Array, first: number, last: number, poseAfter: (seconds: number) => Pose): Path {
  if (first > last) return { matrices: new Float64Array(0), places: times };
  const span = last - first;
  if (span > STEP * MOST_STEPS || Math.abs(first) > 2 ** 32) {
    const problem = `the points' times go from ${first} to ${last} seconds after the stamp, which is no sweep`;
    fail("bad-argument", `${problem}; check \`timeField\` and \`timeUnit\``);
  }
  const steps = Math.ceil(span / STEP);
  // A spare matrix lets the last point be blended like any other.
  const matrices = new Float64Array((steps + 2) * MATRIX_SIZE);
  for (let step = 0; step <= steps; step++) {
    matrices.set(matrixOf(poseAfter(step === steps ? last : first + (span * step) / steps)), step * MATRIX_SIZE);
  }
  for (let i = 0; i < times.length; i++) times[i] = ((times[i] - first) / (span || 1)) * steps;
  return { matrices, places: times };
}

/** Moves three fields in place, and gives the largest rounding of each. */
function moveAlong(cloud: Cloud, vector: readonly Field[], isPoint: boolean, { matrices: m, places }: Path): number[] {
  const { width, height, pointStep, rowStep } = cloud;
  const view = dataViewOf(cloud.data);
  const little = !cloud.isBigEndian;
  const offsets = vector.map((field) => field.offset);
  const wides = vector.map((field) => field.datatype === Datatype.FLOAT64);
  const read = (at: number, axis: number): number =>
    wides[axis] ? view.getFloat64(at + offsets[axis], little) : view.getFloat32(at + offsets[axis], little);
  const w = isPoint ? 1 : 0;
  const errors = new Float64Array(3);
  for (let row = 0, point = 0; row < height; row++) {
    for (let i = 0, at = row * rowStep; i < width; i++, point++, at += pointStep) {
      const x = read(at, 0);
      const y = read(at, 1);
      const z = read(at, 2);
      const place = places[point];
      if (!Number.isFinite(x + y + z) || (!isPoint && Number.isNaN(place))) continue;
      const step = place | 0;
      for (let axis = 0, a = step * MATRIX_SIZE; axis < 3; axis++, a += 4) {
        const b = a + MATRIX_SIZE;
        const before = m[a] * x + m[a + 1] * y + m[a + 2] * z + m[a + 3] * w;
        const after = m[b] * x + m[b + 1] * y + m[b + 2] * z + m[b + 3] * w;
        // Without a place, this is NaN.
        const value = before + (after - before) * (place - step);
        const error = storeMoved(view, at + offsets[axis], value, wides[axis], little);
        if (error > errors[axis]) errors[axis] = error;
      }
    }
  }
  return [...errors];
}
