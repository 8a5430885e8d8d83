import type { Cloud, Pose } from "../../cloud.js";
import { fail } from "../../errors.js";
import { composePoses, identityPose, matrixOf, normalizePose } from "../../rigid.js";
import { checkCount, checkEnoughPoints, checkPositive } from "../arguments.js";
import { positionsOf } from "../positions.js";
import { KdSearch } from "../search/kd-search.js";
import { nodesFor, type SearchOptions } from "../search/kd-tree.js";
import { checkAbortedAt, type StopSignal } from "../signal.js";
import { gather, pointAt } from "../vector.js";
import { rigidFit } from "./rigid-fit.js";

/** Where an alignment starts, and when it stops. A `tree` is that of the cloud, not of the model. */
export interface IcpOptions extends SearchOptions {
  /** A guess at the result. Default: the model stays where it is. */
  initial?: Pose;
  /** Default: 100. */
  maxIterations?: number;
  /** Stop once a step changes no coordinate by more than this. Default: a millionth of the distance. */
  tolerance?: number;
}

/** Where a model lies in a cloud, and how well it fits there. */
export interface Alignment {
  /** `transform(model, pose)` lies on the cloud. */
  pose: Pose;
  /** The share of the model's finite points that have a partner within the distance. */
  fitness: number;
  /** The root mean square distance of those pairs. */
  rmse: number;
  iterations: number;
  /** False where `maxIterations` ended the search. */
  converged: boolean;
}

/** Moves a model onto a cloud by point-to-point ICP. Points more than `distance` apart are never paired. */
export function alignIcp(model: Cloud, cloud: Cloud, distance: number, options: IcpOptions = {}): Alignment {
  const { initial = identityPose(), maxIterations = 100, tolerance = distance * 1e-6 } = options;
  checkPositive("the distance between partners", distance);
  checkPositive("the tolerance", tolerance);
  checkCount("the number of iterations", maxIterations, 0);
  const [source, tree] = [positionsOf(model), nodesFor(cloud, options, "the target")];
  checkEnoughPoints("the model of an alignment", source.count, 3);
  checkEnoughPoints("the target of an alignment", tree.count, 3);
  const search = new KdSearch(tree, 1);
  search.k = 1;
  search.squaredRadius = distance * distance;

  let pose = normalizePose(initial);
  let moved = movePoints(source.xyz, pose);
  for (let iterations = 0, converged = false; ; iterations++) {
    const { own, partners, squares } = pairUp(moved, search, options.signal);
    if (own.length < 3) {
      const problem = `only ${own.length} of the model's ${source.count} points lie within ${distance} of the cloud`;
      fail("out-of-range", `${problem}: give a nearer initial pose or a larger distance`);
    }
    if (converged || iterations === maxIterations) {
      return { pose, fitness: own.length / source.count, rmse: Math.sqrt(squares / own.length), iterations, converged };
    }
    pose = normalizePose(composePoses(rigidFit(gather(moved, own), gather(tree.xyz, partners)), pose));
    const before = moved;
    moved = movePoints(source.xyz, pose);
    const rounding = 16 * Number.EPSILON * Math.hypot(...pointAt(moved, 0));
    converged = moved.every((value, i) => Math.abs(value - before[i]) <= tolerance + rounding);
  }
}

function pairUp(
  xyz: Float64Array,
  search: KdSearch,
  signal: StopSignal | undefined,
): { own: number[]; partners: number[]; squares: number } {
  const [own, partners]: number[][] = [[], []];
  let squares = 0;
  for (let i = 0; i < xyz.length / 3; i++) {
    checkAbortedAt(i, signal);
    if (search.nearest(xyz, 3 * i) === 0) continue;
    own.push(i);
    partners.push(search.slots[0]);
    squares += search.squares[0];
  }
  return { own, partners, squares };
}

function movePoints(xyz: Float64Array, pose: Pose): Float64Array {
  const m = matrixOf(pose);
  const moved = new Float64Array(xyz.length);
  for (let at = 0; at < xyz.length; at += 3) {
    for (let axis = 0, row = 0; axis < 3; axis++, row += 4) {
      moved[at + axis] = m[row] * xyz[at] + m[row + 1] * xyz[at + 1] + m[row + 2] * xyz[at + 2] + m[row + 3];
    }
  }
  return moved;
}
