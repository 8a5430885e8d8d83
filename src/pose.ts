import { formatFloat64, parseFloat64 } from "./bytes/decimal.js";
import type { Pose } from "./cloud.js";

const IDENTITY = "0 0 0 1 0 0 0";

/** A pose in the order of PCD's VIEWPOINT: tx ty tz qw qx qy qz. */
export function formatPose(pose: Pose | undefined): string {
  if (!pose) return IDENTITY;
  const { position: p, orientation: q } = pose;
  return [p.x, p.y, p.z, q.w, q.x, q.y, q.z].map((value) => formatFloat64(Number(value))).join(" ");
}

/** The inverse of `formatPose`, or undefined unless there are seven numbers. */
export function parsePose(words: readonly string[]): Pose | undefined {
  const numbers = words.flatMap((word) => parseFloat64(word.replace(",", ".")) ?? []);
  if (words.length !== 7 || numbers.length !== 7) return undefined;
  const [px, py, pz, w, x, y, z] = numbers;
  return { position: { x: px, y: py, z: pz }, orientation: { x, y, z, w } };
}

/** Whether a pose is absent or moves nothing. */
export function isIdentity(pose: Pose | undefined): boolean {
  if (!pose) return true;
  const { position: p, orientation: q } = pose;
  return [p.x, p.y, p.z, q.w - 1, q.x, q.y, q.z].every((value) => Number(value) === 0);
}
