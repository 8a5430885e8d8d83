import { fail } from "../../errors.js";
import { checkCount, checkPositive } from "../arguments.js";
import { leastCosine } from "../fit/plane.js";
import type { Vector3 } from "../positions.js";
import type { StopOptions } from "../signal.js";

/** What counts as a surface and as an object. The defaults suit a cloud in metres, seen from a metre or two. */
export interface TabletopOptions extends StopOptions {
  /** Against gravity. Default: the normal of the plane with the most points. */
  up?: Vector3;
  /** How far a surface may tilt. Default: 10. */
  maxDegrees?: number;
  /** How far a surface's points may lie from its plane. Default: 0.01. */
  planeDistance?: number;
  /** The least area of a surface's outline. Default: 0.05. */
  minArea?: number;
  /** How far above their surface objects start. Default: `planeDistance`. */
  margin?: number;
  /** How far above their surface objects end. Default: 0.5. */
  maxHeight?: number;
  /** Points this close are one object. Default: 0.02. */
  clusterDistance?: number;
  /** The fewest points of an object. Default: 50. */
  minPoints?: number;
  /** The most points of an object. Default: any number. */
  maxPoints?: number;
  seed?: number;
}

/** The options with their defaults. */
export type Settings = Required<Omit<TabletopOptions, "up" | "maxPoints" | "signal">> &
  Pick<TabletopOptions, "maxPoints" | "signal">;

/** Fills in the defaults, and refuses wrong values before any work is done. */
export function settingsOf(options: TabletopOptions): Settings {
  const { maxDegrees = 10, planeDistance = 0.01, minArea = 0.05, margin = planeDistance, maxHeight = 0.5 } = options;
  const { clusterDistance = 0.02, minPoints = 50, maxPoints, seed = 0, signal } = options;
  leastCosine(maxDegrees);
  checkPositive("the distance from the plane", planeDistance);
  checkPositive("the least area", minArea);
  checkPositive("the margin", margin);
  checkPositive("the cluster distance", clusterDistance);
  if (!(maxHeight > margin)) fail("bad-argument", `the height must be above the margin of ${margin}, not ${maxHeight}`);
  checkCount("the fewest points of an object", minPoints);
  if (maxPoints !== undefined) checkCount("the most points of an object", maxPoints, minPoints);
  return { maxDegrees, planeDistance, minArea, margin, maxHeight, clusterDistance, minPoints, maxPoints, seed, signal };
}
