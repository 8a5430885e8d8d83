import { type Cloud, pointCount } from "../../cloud.js";
import { Datatype } from "../../datatype.js";
import { fail } from "../../errors.js";
import { normalFields } from "../../meanings.js";
import { checkCount, checkPositive } from "../arguments.js";
import { eigenInto } from "../eigen.js";
import type { Vector3 } from "../positions.js";
import { repeatsPrevious } from "../search/kd-nodes.js";
import { KdSearch } from "../search/kd-search.js";
import { nodesFor, type SearchOptions } from "../search/kd-tree.js";
import { checkAbortedAt } from "../signal.js";
import { withColumns } from "../take.js";

/** Which neighbours a normal is fitted to, and which way it faces. */
export interface NormalOptions extends SearchOptions {
  /** The nearest so many points, the point itself among them. 30 where neither this nor `radius` is given. */
  k?: number;
  /** The points within this distance; with `k`, the nearest `k` of them. */
  radius?: number;
  /** Normals face this point. By default the cloud's viewpoint, or else the origin. */
  viewpoint?: Vector3;
  /** Normals point along this direction, in place of facing a viewpoint. */
  direction?: Vector3;
}

const DEFAULT_K = 30;
const ROS_NAMES = ["normal_x", "normal_y", "normal_z"];
// Points whose second variance is so small beside their first lie on a line, to float32's precision.
const COLLINEAR = 1e-12;

/**
 * A copy of the same shape with float32 `normal_x`, `normal_y`, `normal_z` and `curvature`, as PCL defines them.
 * Normals that the cloud has are replaced under their own names. All four are NaN where the neighbours span no plane.
 */
export function estimateNormals(cloud: Cloud, options: NormalOptions = {}): Cloud {
  const { radius, k = radius === undefined ? DEFAULT_K : undefined } = options;
  if (k !== undefined) checkCount("the number of neighbours", k, 3);
  if (radius !== undefined) checkPositive("the radius", radius);
  const [toX, toY, toZ, weight] = facing(cloud, options);
  const tree = nodesFor(cloud, options);
  const { count, xyz, indices } = tree;
  const search = new KdSearch(tree, k ?? count, radius);
  const copies = new Uint32Array(search.k).fill(1);
  const [nx, ny, nz, curvature] = [0, 1, 2, 3].map(() => new Float32Array(pointCount(cloud)).fill(Number.NaN));
  const scatter = new Float64Array(6);
  const spread = new Float64Array(3);
  const axes = new Float64Array(9);
  let defined = 0;
  for (let slot = 0, at = 0; slot < count; slot++, at += 3) {
    checkAbortedAt(slot, options.signal);
    if (!repeatsPrevious(xyz, slot)) {
      const found = k === undefined ? search.within(xyz, at, copies) : search.nearest(xyz, at);
      measureScatter(xyz, at, search.slots, copies, found, scatter);
      eigenInto(scatter, spread, axes);
    }
    if (!(spread[1] > COLLINEAR * spread[2])) continue;
    const along =
      axes[0] * (toX - weight * xyz[at]) +
      axes[1] * (toY - weight * xyz[at + 1]) +
      axes[2] * (toZ - weight * xyz[at + 2]);
    const sign = along < 0 ? -1 : 1;
    const index = indices[slot];
    nx[index] = sign * axes[0];
    ny[index] = sign * axes[1];
    nz[index] = sign * axes[2];
    curvature[index] = Math.max(0, spread[0]) / (spread[0] + spread[1] + spread[2]);
    defined++;
  }
  const result = withNormals(cloud, [nx, ny, nz], curvature);
  return defined === pointCount(cloud) ? result : { ...result, isDense: false };
}

/** What normals face, in homogeneous coordinates: a direction is a viewpoint at infinity, with a weight of 0. */
function facing(cloud: Cloud, { viewpoint, direction }: NormalOptions): [...Vector3, weight: number] {
  if (viewpoint && direction) fail("bad-argument", "normals face a viewpoint or a direction, but both are given");
  const { x, y, z } = cloud.viewpoint?.position ?? { x: 0, y: 0, z: 0 };
  const target = direction ?? viewpoint ?? [x, y, z];
  if (target.length !== 3 || !target.every(Number.isFinite)) {
    fail("bad-argument", `the ${direction ? "direction" : "viewpoint"} must be three finite numbers, not ${target}`);
  }
  if (direction?.every((value) => value === 0)) fail("bad-argument", "the direction must not be 0,0,0");
  return [...target, direction ? 0 : 1];
}

/** The upper triangle of the neighbours' scatter matrix. Sums are relative to the point, so that they do not cancel. */
function measureScatter(
  xyz: Float64Array,
  at: number,
  slots: Uint32Array,
  copies: Uint32Array,
  found: number,
  scatter: Float64Array,
): void {
  let points = 0;
  let sumX = 0;
  let sumY = 0;
  let sumZ = 0;
  for (let i = 0; i < 6; i++) scatter[i] = 0;
  for (let i = 0; i < found; i++) {
    const x = xyz[3 * slots[i]] - xyz[at];
    const y = xyz[3 * slots[i] + 1] - xyz[at + 1];
    const z = xyz[3 * slots[i] + 2] - xyz[at + 2];
    const times = copies[i];
    points += times;
    sumX += times * x;
    sumY += times * y;
    sumZ += times * z;
    scatter[0] += times * x * x;
    scatter[1] += times * x * y;
    scatter[2] += times * x * z;
    scatter[3] += times * y * y;
    scatter[4] += times * y * z;
    scatter[5] += times * z * z;
  }
  scatter[0] -= (sumX * sumX) / points;
  scatter[1] -= (sumX * sumY) / points;
  scatter[2] -= (sumX * sumZ) / points;
  scatter[3] -= (sumY * sumY) / points;
  scatter[4] -= (sumY * sumZ) / points;
  scatter[5] -= (sumZ * sumZ) / points;
}

function withNormals(cloud: Cloud, normal: readonly Float32Array[], curvature: Float32Array): Cloud {
  const present = normalFields(cloud.fields).map((vector) => vector.map((field) => field.name));
  const datatype = Datatype.FLOAT32;
  const columns = (present.length > 0 ? present : [ROS_NAMES]).flatMap((names) =>
    names.map((name, axis) => ({ name, datatype, values: normal[axis] })),
  );
  return withColumns(cloud, [...columns, { name: "curvature", datatype, values: curvature }]);
}
