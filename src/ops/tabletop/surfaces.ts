import type { Cloud } from "../../cloud.js";
import { column, fromColumns } from "../../columns.js";
import { flipped, heightOver, leastCosine, leastSquaresPlane, type Plane, searchPlane } from "../fit/plane.js";
import { meanOf } from "../measure/moments.js";
import { euclideanClusters } from "../neighbours/clusters.js";
import { estimateNormals } from "../neighbours/normals.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { voxelGrid } from "../thin/voxel-grid.js";
import { dot, gather, pointAt, scaled } from "../vector.js";
import { Footprint } from "./footprint.js";
import type { Settings } from "./options.js";

const NORMAL_NEIGHBOURS = 20;
/** Normals are noisier than the plane that they lie on. */
const NORMAL_SLACK_DEGREES = 15;
const FEWEST_SAMPLES = 20;
/** The widest gap within one surface, in cluster distances. */
const WIDEST_GAP = 3;
/** Planes in a row that may give no surface before the search ends. */
const MOST_MISSES = 10;
/** The thickest board, and the reach in which things show which side is the top, in plane distances. */
const THICKEST_BOARD = 5;
const TELLING_HEIGHT = 20;

/** A cloud of just these coordinates. */
export function cloudOf(xyz: Float64Array): Cloud {
  const [x, y, z] = [0, 1, 2].map((axis) => new Float64Array(xyz.length / 3).map((_, i) => xyz[3 * i + axis]));
  return fromColumns({ x, y, z });
}

/** The points at an even density, so that noise in dense parts does not tilt the normals. */
export function evenSamples(xyz: Float64Array, { planeDistance }: Settings): Float64Array {
  return positionsOf(voxelGrid(cloudOf(xyz), planeDistance)).xyz;
}

/** The normal of the plane with the most points: on the sensor's side, unless things clearly stand on the other. */
export function guessUp(
  xyz: Float64Array,
  samples: Float64Array,
  sensor: Vector3,
  settings: Settings,
): Vector3 | undefined {
  const { planeDistance, clusterDistance, seed, signal } = settings;
  // Not among the samples: by area, a far wall often beats the table in front of the camera.
  const found = searchPlane(xyz, planeDistance, { seed, signal });
  if (!found) return undefined;
  const plane = heightOver(found, sensor) < 0 ? flipped(found) : found;
  const footprint = new Footprint(gather(xyz, found.inliers), plane);
  // In a map's frame the origin is no sensor, and may well be under the table. Legs and aprons are near the edge.
  const border = -Math.max(clusterDistance, Math.sqrt(footprint.area) / 10);
  let [front, behind] = [0, 0];
  for (let i = 0; i < samples.length / 3; i++) {
    const point = pointAt(samples, i);
    const steps = heightOver(plane, point) / planeDistance;
    if (Math.abs(steps) < 2 || Math.abs(steps) > TELLING_HEIGHT || !footprint.covers(point, border)) continue;
    if (steps > 0) front++;
    else behind++;
  }
  return behind > 2 * front + FEWEST_SAMPLES ? scaled(plane.normal, -1) : plane.normal;
}

/** The level surfaces, largest first. */
export function findSurfaces(samples: Float64Array, up: Vector3, settings: Settings): Footprint[] {
  const { planeDistance, maxDegrees, clusterDistance, minArea, seed, signal } = settings;
  if (samples.length / 3 < FEWEST_SAMPLES) return [];
  const surfaces: Footprint[] = [];
  let rest = levelSamples(samples, up, settings);
  for (let misses = 0; misses < MOST_MISSES && rest.length / 3 >= FEWEST_SAMPLES; ) {
    const plane = searchPlane(rest, planeDistance, { normal: up, maxDegrees, seed, signal });
    if (!plane || plane.inliers.length < FEWEST_SAMPLES) break;
    const inliers = gather(rest, plane.inliers);
    const found = euclideanClusters(cloudOf(inliers), WIDEST_GAP * clusterDistance, {
      minPoints: FEWEST_SAMPLES,
      signal,
    })
      .map((patch) => footprintOf(gather(inliers, patch), up))
      .filter((patch) => patch.area >= minArea && dot(patch.plane.normal, up) >= leastCosine(maxDegrees));
    surfaces.push(...found);
    misses = found.length > 0 ? 0 : misses + 1;
    rest = withoutPlane(rest, plane, found, planeDistance);
  }
  return surfaces.sort((a, b) => b.area - a.area);
}

/** Whether a surface is the underside of the board whose top is `other`. */
export function isUnderside(surface: Footprint, other: Footprint, { planeDistance }: Settings): boolean {
  const centre = meanOf(Float64Array.from(surface.corners.flat()));
  const depth = -heightOver(other.plane, centre);
  const isAlike = other !== surface && other.area > 0.75 * surface.area;
  return isAlike && depth > planeDistance && depth < THICKEST_BOARD * planeDistance && other.covers(centre);
}

// Any level plane cuts walls and objects too. Their normals give them away.
function levelSamples(samples: Float64Array, up: Vector3, { maxDegrees, signal }: Settings): Float64Array {
  const withNormals = estimateNormals(cloudOf(samples), { k: NORMAL_NEIGHBOURS, signal });
  const [x, y, z] = ["normal_x", "normal_y", "normal_z"].map((name) => column(withNormals, name, "float64"));
  const cosine = leastCosine(Math.min(90, maxDegrees + NORMAL_SLACK_DEGREES));
  return where(samples, (i) => Math.abs(dot([x[i], y[i], z[i]], up)) >= cosine);
}

function footprintOf(patch: Float64Array, up: Vector3): Footprint {
  const plane = leastSquaresPlane(patch);
  return new Footprint(patch, dot(plane.normal, up) < 0 ? flipped(plane) : plane);
}

// The tails of a surface's noise go with it, or they would come back as a second surface.
function withoutPlane(xyz: Float64Array, plane: Plane, found: readonly Footprint[], distance: number): Float64Array {
  return where(xyz, (i) => {
    const point = pointAt(xyz, i);
    const isTail = (s: Footprint): boolean => Math.abs(heightOver(s.plane, point)) <= 2 * distance && s.covers(point);
    return Math.abs(heightOver(plane, point)) > distance && !found.some(isTail);
  });
}

function where(xyz: Float64Array, keeps: (i: number) => boolean): Float64Array {
  return gather(xyz, new Uint32Array(xyz.length / 3).map((_, i) => i).filter(keeps));
}
