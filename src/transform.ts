import { allocateUnfilled, dataViewOf } from "./bytes/allocate.js";
import type { Cloud, LocalOrigin, Pose } from "./cloud.js";
import { Datatype, isFloat } from "./datatype.js";
import { convertLayout, roundingLoss } from "./edit-fields.js";
import { fail, quote } from "./errors.js";
import { coordinateFields, describeType, type Field, listFields, packedLayout } from "./field.js";
import { normalFields } from "./meanings.js";
import { type Loss, type LossOptions, reportingLosses } from "./report.js";
import { type Affine, composePoses, matrixOf, normalizePose } from "./rigid.js";
import { validateCloud } from "./validate.js";

/** How moved coordinates are stored, and what to do where float32 rounds them by more than a millimetre. */
export interface TransformOptions extends LossOptions {
  /** Store x, y and z as float64, in a packed layout. Coordinates in the millions need it. */
  float64?: boolean;
}

/** Receives the largest rounding of a cloud's coordinates, where it is enough to matter. */
export type OnRounded = (field: Field, largestError: number) => void;

/** How a cloud's points and normals are moved. */
export interface Motion {
  points: Affine;
  /** Its translation is zero. */
  normals: Affine;
}

// Every move rounds a little. float32 stays within a millimetre up to 32 km from the origin.
const VISIBLE_ROUNDING = 1e-3;

/**
 * A copy with points and normals rotated and points then translated, computed in doubles. A viewpoint moves too.
 * Points that are not finite, and all other fields, keep their bits. `frameId` is the caller's to set.
 */
export function transformCloud(cloud: Cloud, pose: Pose, options: TransformOptions = {}): Cloud {
  return reportingLosses(options, (report) =>
    applyPose(cloud, pose, options.float64, (field, error) => report(movingLoss(field, error))),
  );
}

/** The loss of having moved float32 coordinates far from the origin. */
export function movingLoss(field: Field, largestError: number): Loss {
  const loss = roundingLoss(field, largestError);
  return { ...loss, message: `${loss.message}; \`float64\` keeps the precision` };
}

/** `transformCloud`, for callers that gather the rounding of many clouds. */
export function applyPose(cloud: Cloud, pose: Pose, float64: boolean | undefined, onRounded: OnRounded): Cloud {
  const unit = normalizePose(pose);
  const points = matrixOf(unit);
  const normals = points.map((value, i) => (i % 4 === 3 ? 0 : value));
  const moved = applyMotion(cloud, { points, normals }, float64, onRounded);
  return cloud.viewpoint ? { ...moved, viewpoint: composePoses(unit, cloud.viewpoint), isPlaced: true } : moved;
}

/** A copy with points and normals multiplied by any matrices. The viewpoint stays as it is. */
export function applyMotion(cloud: Cloud, motion: Motion, float64: boolean | undefined, onRounded: OnRounded): Cloud {
  const moved = movedCopy(cloud, float64, onRounded, (copy, vector, isPoint) =>
    moveVectors(copy, vector, isPoint ? motion.points : motion.normals),
  );
  return cloud.localOrigin ? { ...moved, localOrigin: turned(cloud.localOrigin, motion.points) } : moved;
}

/** A copy whose points and normals `move` has changed in place. It gives the largest rounding on each axis. */
export function movedCopy(
  cloud: Cloud,
  float64: boolean | undefined,
  onRounded: OnRounded,
  move: (copy: Cloud, vector: readonly Field[], isPoint: boolean) => number[],
): Cloud {
  validateCloud(cloud);
  if (coordinateFields(cloud.fields).length < 3) {
    fail("field-mismatch", `moving points needs x, y and z, but ${listFields(cloud.fields)}`);
  }
  const moved = float64 ? widenCoordinates(cloud) : copyOf(cloud);
  const coordinates = coordinateFields(moved.fields);
  const errors = move(moved, requireFloats(coordinates, "; `float64` converts integers"), true);
  for (const normal of normalFields(moved.fields)) move(moved, requireFloats(normal, ""), false);
  for (const [axis, error] of errors.entries()) if (error > VISIBLE_ROUNDING) onRounded(coordinates[axis], error);
  return { ...moved, isDense: moved.isDense && errors.every(Number.isFinite) };
}

// The points have taken the translation, so their origin must not take it again.
function turned([x, y, z]: LocalOrigin, matrix: Affine): LocalOrigin {
  const row = (at: number): number => matrix[at] * x + matrix[at + 1] * y + matrix[at + 2] * z;
  return [row(0), row(4), row(8)];
}

/** A packed copy whose x, y and z are float64. */
export function widenCoordinates(cloud: Cloud): Cloud {
  const coordinates = coordinateFields(cloud.fields);
  const widened = cloud.fields.map((f) => (coordinates.includes(f) ? { ...f, datatype: Datatype.FLOAT64 } : f));
  return convertLayout(cloud, cloud.fields, packedLayout(widened));
}

function copyOf(cloud: Cloud): Cloud {
  const data = allocateUnfilled(cloud.data.length);
  data.set(cloud.data);
  return { ...cloud, data };
}

function requireFloats(vector: Field[], advice: string): Field[] {
  const odd = vector.find((field) => !isFloat(field.datatype) || field.count !== 1);
  if (!odd) return vector;
  const problem = `field ${quote(odd.name)} is ${describeType(odd)}, and only a float32 or float64 can be moved`;
  return fail("field-mismatch", problem + (odd.count === 1 ? advice : ""));
}

/** Moves three fields in place, and gives the largest rounding of each. */
function moveVectors(cloud: Cloud, vector: readonly Field[], matrix: Affine): number[] {
  const { width, height, pointStep, rowStep } = cloud;
  const view = dataViewOf(cloud.data);
  const little = !cloud.isBigEndian;
  // Everything is in a local, so that the loop reads nothing but the points.
  const [xAt, yAt, zAt] = vector.map((field) => field.offset);
  const [xWide, yWide, zWide] = vector.map((field) => field.datatype === Datatype.FLOAT64);
  const [xx, xy, xz, xt, yx, yy, yz, yt, zx, zy, zz, zt] = matrix;
  const errors = new Float64Array(3);
  for (let row = 0; row < height; row++) {
    for (let i = 0, at = row * rowStep; i < width; i++, at += pointStep) {
      const x = xWide ? view.getFloat64(at + xAt, little) : view.getFloat32(at + xAt, little);
      const y = yWide ? view.getFloat64(at + yAt, little) : view.getFloat32(at + yAt, little);
      const z = zWide ? view.getFloat64(at + zAt, little) : view.getFloat32(at + zAt, little);
      if (!Number.isFinite(x + y + z)) continue;
      const xError = storeMoved(view, at + xAt, xx * x + xy * y + xz * z + xt, xWide, little);
      const yError = storeMoved(view, at + yAt, yx * x + yy * y + yz * z + yt, yWide, little);
      const zError = storeMoved(view, at + zAt, zx * x + zy * y + zz * z + zt, zWide, little);
      if (xError > errors[0]) errors[0] = xError;
      if (yError > errors[1]) errors[1] = yError;
      if (zError > errors[2]) errors[2] = zError;
    }
  }
  return [...errors];
}

/** Stores one coordinate, and gives how much that rounded it. */
export function storeMoved(view: DataView, at: number, value: number, isWide: boolean, little: boolean): number {
  if (isWide) view.setFloat64(at, value, little);
  else view.setFloat32(at, value, little);
  return isWide ? 0 : Math.abs(Math.fround(value) - value);
}
