import type { Shape } from "../cloud.js";
import { quantilesOf } from "./quantiles.js";

/** Degrees to the right of looking along y, and degrees above the horizon. */
export type Direction = readonly [azimuth: number, elevation: number];

const FILLED_SHARE = 0.92;

/** Turns upright positions, in place, into pixels rightward, downward and away, framed to fit the picture. */
export function project(xyz: Float64Array, direction: Direction, { width, height }: Shape): void {
  turn(xyz, direction);
  const ranges = [0, 1, 2].map((axis) => mainRange(quantilesOf(xyz, axis, 3)));
  const [across, down] = ranges.map(([low, high]) => high - low);
  const fit = FILLED_SHARE * Math.min(width / across, height / down);
  const scale = Number.isFinite(fit) ? fit : 1;
  for (const [axis, middle] of [width / 2, height / 2, 0].entries()) {
    const centre = ranges[axis][0] / 2 + ranges[axis][1] / 2;
    for (let at = axis; at < xyz.length; at += 3) xyz[at] = middle + (xyz[at] - centre) * scale;
  }
}

/**
 * Shrinks upright positions, in place, with their distance along y, as a camera at the origin sees them, so that a far
 * wall does not dwarf a near table. Planes stay planes. A cloud that is not ahead of the origin is left as it is.
 */
export function foreshorten(xyz: Float64Array): void {
  const depthAt = quantilesOf(xyz, 1, 3);
  const [near, middle] = [depthAt(0.01), depthAt(0.5)];
  if (!(near > 0)) return;
  for (let at = 0; at < xyz.length; at += 3) {
    const scale = middle / Math.max(xyz[at + 1], near / 10);
    xyz[at] *= scale;
    xyz[at + 1] = -middle * scale;
    xyz[at + 2] *= scale;
  }
}

function turn(xyz: Float64Array, direction: Direction): void {
  // Rounded, so that a right angle leaves no trace of the hidden axis for the framing to magnify.
  const [[sinA, cosA], [sinE, cosE]] = direction.map((degrees) =>
    [Math.sin, Math.cos].map((of) => Number(of((degrees * Math.PI) / 180).toFixed(12))),
  );
  for (let at = 0; at < xyz.length; at += 3) {
    const ahead = xyz[at] * sinA + xyz[at + 1] * cosA;
    const up = xyz[at + 2];
    xyz[at] = xyz[at] * cosA - xyz[at + 1] * sinA;
    xyz[at + 1] = -ahead * sinE - up * cosE;
    xyz[at + 2] = ahead * cosE - up * sinE;
  }
}

const TAILS = [0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0];

/** The range of the bulk of the values. Each end grows outward while the points gained are worth the room. */
function mainRange(quantile: (share: number) => number): [number, number] {
  const bulk = quantile(1 - TAILS[0]) - quantile(TAILS[0]);
  const endOf = (valueAt: (tail: number) => number): number => {
    let end = valueAt(TAILS[0]);
    for (let i = 1; i < TAILS.length; i++) {
      const room = bulk * Math.max(0.25, 30 * (TAILS[i - 1] - TAILS[i]));
      if (bulk > 0 && Math.abs(valueAt(TAILS[i]) - end) > room) break;
      end = valueAt(TAILS[i]);
    }
    return end;
  };
  return [endOf(quantile), endOf((tail) => quantile(1 - tail))];
}
