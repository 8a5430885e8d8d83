import type { Cloud, Pose } from "../../cloud.js";
import { fail } from "../../errors.js";
import { identityPose, matrixOf, normalizePose } from "../../rigid.js";
import type { OrientedBox } from "../measure/box.js";
import { choose, type SelectOptions } from "./choose.js";

/** A polygon in the xy plane of `pose`, drawn out along its z axis. */
export interface Prism {
  /** Three or more corners, either way round. It may be concave. Any third coordinate is ignored. */
  polygon: readonly (readonly [x: number, y: number, ...rest: number[]])[];
  /** Default: no floor. */
  minZ?: number;
  /** Default: no ceiling. */
  maxZ?: number;
  /** Default: the cloud's own axes. */
  pose?: Pose;
}

type Test = (x: number, y: number, z: number) => boolean;

// Rotating rounds, and a box that was fitted to points must still hold them.
const ROUNDING = 16 * Number.EPSILON;

/** The points in a box that is centred on its pose, faces included. */
export function selectOrientedBox(cloud: Cloud, { pose, size }: OrientedBox, options?: SelectOptions): Cloud {
  if (size.length !== 3 || !size.every((side) => side >= 0)) {
    fail("bad-argument", `a box needs three sides of 0 or more, not ${size.join(", ")}`);
  }
  const { x, y, z } = normalizePose(pose).position;
  const slack = ROUNDING * Math.hypot(x, y, z, ...size.filter(Number.isFinite));
  const [xHalf, yHalf, zHalf] = size.map((side) => side / 2 + slack);
  const isInside: Test = (x, y, z) => Math.abs(x) <= xHalf && Math.abs(y) <= yHalf && Math.abs(z) <= zHalf;
  return choose(cloud, seenFrom(pose, isInside), options);
}

/** The points in a prism, faces included. Where the polygon crosses itself, the even-odd rule holds. */
export function selectPrism(cloud: Cloud, prism: Prism, options?: SelectOptions): Cloud {
  const { polygon, minZ = -Infinity, maxZ = Infinity, pose = identityPose() } = prism;
  const corners = Float64Array.from(polygon.flatMap((corner) => [corner[0], corner[1]]));
  if (polygon.length < 3) fail("bad-argument", `a polygon needs 3 corners or more, not ${polygon.length}`);
  const odd = corners.findIndex((value) => !Number.isFinite(value));
  if (odd >= 0) fail("bad-argument", `corner ${odd >> 1} of the polygon is not finite`);
  if (!(minZ <= maxZ)) fail("bad-argument", `a prism's z must ascend, not go from ${minZ} to ${maxZ}`);
  const isInside: Test = (x, y, z) => z >= minZ && z <= maxZ && isInPolygon(corners, x, y);
  return choose(cloud, seenFrom(pose, isInside), options);
}

/** A test of the cloud's coordinates, from a test of those in the frame of `pose`. */
function seenFrom(pose: Pose, test: Test): Test {
  const [xx, xy, xz, xt, yx, yy, yz, yt, zx, zy, zz, zt] = matrixOf(normalizePose(pose));
  return (x, y, z) => {
    const dx = x - xt;
    const dy = y - yt;
    const dz = z - zt;
    return test(xx * dx + yx * dy + zx * dz, xy * dx + yy * dy + zy * dz, xz * dx + yz * dy + zz * dz);
  };
}

/** Counts the edges that a ray along +x crosses. */
function isInPolygon(corners: Float64Array, x: number, y: number): boolean {
  let isInside = false;
  for (let to = 0, from = corners.length - 2; to < corners.length; from = to, to += 2) {
    const ax = corners[from] - x;
    const ay = corners[from + 1] - y;
    const bx = corners[to] - x;
    const by = corners[to + 1] - y;
    const cross = ax * by - ay * bx;
    if (cross === 0 && ax * bx + ay * by <= 0) return true;
    if (ay > 0 !== by > 0 && cross > 0 === by > ay) isInside = !isInside;
  }
  return isInside;
}
