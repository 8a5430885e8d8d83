import type { CloudHeader } from "../cloud.js";
import type { UP_AXES } from "./options.js";
import { quantilesOf } from "./quantiles.js";

/** An axis that points up. */
export type UpAxis = (typeof UP_AXES)[number];

const Z_UP_FRAME = /map|world|odom|base|lidar|laser|velodyne/i;
/** The tangent of half the angle that a wide camera sees. */
const WIDEST_VIEW = 1.5;
const FARTHEST_DEPTH = 20;

/** Which way is up, as far as a cloud's frame and its finite positions tell. */
export function guessUp({ frameId = "", height }: Pick<CloudHeader, "frameId" | "height">, xyz: Float64Array): UpAxis {
  if (/optical/i.test(frameId)) return "-y";
  if (Z_UP_FRAME.test(frameId)) return "z";
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const quantile = quantilesOf(xyz, axis, 3);
    const [low, high] = [quantile(0.01), quantile(0.99)];
    return { low, high, span: high - low, isCentred: Math.min(-low, high) > (high - low) / 5 };
  });
  if (z.low > 0 && (height > 1 || z.high < FARTHEST_DEPTH) && shareInView(xyz) > 0.99) return "-y";
  // Modelling tools stand an object on the plane y = 0, about the y axis.
  const standsOnY = Math.abs(y.low) < y.span / 3 && y.low > -y.span / 20 && x.isCentred && z.isCentred;
  return standsOnY && z.span > Math.max(x.span, y.span) / 4 ? "y" : "z";
}

function shareInView(xyz: Float64Array): number {
  let seen = 0;
  for (let at = 0; at < xyz.length; at += 3) {
    if (Math.max(Math.abs(xyz[at]), Math.abs(xyz[at + 1])) <= WIDEST_VIEW * xyz[at + 2]) seen++;
  }
  return (3 * seen) / xyz.length;
}

/** Turns positions in place, so that z is up. */
export function standUpright(xyz: Float64Array, up: UpAxis): void {
  if (up === "z") return;
  const sign = up === "y" ? 1 : -1;
  for (let at = 0; at < xyz.length; at += 3) {
    const y = xyz[at + 1];
    xyz[at + 1] = -sign * xyz[at + 2];
    xyz[at + 2] = sign * y;
  }
}
