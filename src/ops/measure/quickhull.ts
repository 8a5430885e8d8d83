import { orient3d } from "robust-predicates";
import type { Vector3 } from "../positions.js";
import { cross, dot, minus, pointAt } from "../vector.js";

/** Three points, counter-clockwise from outside. */
export type Triangle = readonly [number, number, number];

/** A triangle of a hull. */
export interface Face {
  corners: Triangle;
  /** The face across the edge that starts at each corner. */
  neighbours: Face[];
  /** Points above it that are not in the hull yet. */
  outside: number[];
  isRemoved: boolean;
}

/** Above 0 where a point is above a triangle, and 0 only in its plane. The sign is exact, so faces never disagree. */
export function heightAbove(xyz: Float64Array, corners: Triangle, point: number): number {
  const a = 3 * corners[0];
  const b = 3 * corners[1];
  const c = 3 * corners[2];
  const p = 3 * point;
  // biome-ignore format: a point a line
  return -orient3d(
    xyz[a], xyz[a + 1], xyz[a + 2],
    xyz[b], xyz[b + 1], xyz[b + 2],
    xyz[c], xyz[c + 1], xyz[c + 2],
    xyz[p], xyz[p + 1], xyz[p + 2],
  );
}

/** A triangle's outward normal, whose length is twice its area. */
export function normalOf(xyz: Float64Array, [a, b, c]: Triangle): Vector3 {
  return cross(minus(pointAt(xyz, b), pointAt(xyz, a)), minus(pointAt(xyz, c), pointAt(xyz, a)));
}

/** The faces of the hull of all points, grown from a triangle and a point outside its plane. */
export function quickhull(xyz: Float64Array, base: Triangle, apex: number): Face[] {
  const [a, b, c] = heightAbove(xyz, base, apex) > 0 ? base : [base[0], base[2], base[1]];
  // Two faces back to back are a closed surface, to which the apex is added like any other point.
  const [upper, lower] = [faceOf([a, b, c]), faceOf([a, c, b])];
  upper.neighbours = [lower, lower, lower];
  lower.neighbours = [upper, upper, upper];
  const faces = [lower, ...addPoint(xyz, upper, apex)];
  for (let point = 0; point < xyz.length / 3; point++) assign(xyz, point, faces);
  for (const face of faces) {
    if (face.isRemoved || face.outside.length === 0) continue;
    for (const added of addPoint(xyz, face, farthestOutside(xyz, face))) faces.push(added);
  }
  return faces.filter((face) => !face.isRemoved);
}

function faceOf(corners: Triangle): Face {
  return { corners, neighbours: [], outside: [], isRemoved: false };
}

function assign(xyz: Float64Array, point: number, faces: readonly Face[]): void {
  faces.find((face) => heightAbove(xyz, face.corners, point) > 0)?.outside.push(point);
}

function farthestOutside(xyz: Float64Array, { corners, outside }: Face): number {
  const [normal, origin] = [normalOf(xyz, corners), pointAt(xyz, corners[0])];
  let [farthest, most] = [outside[0], -Infinity];
  for (const point of outside) {
    const height = dot(normal, minus(pointAt(xyz, point), origin));
    if (height > most) [farthest, most] = [point, height];
  }
  return farthest;
}

/** Replaces the faces that a point sees, `first` among them, by a cone from their horizon to it. */
function addPoint(xyz: Float64Array, first: Face, point: number): Face[] {
  const visible = [first];
  first.isRemoved = true;
  const coneByStart = new Map<number, Face>();
  for (const { corners, neighbours } of visible) {
    for (const [edge, neighbour] of neighbours.entries()) {
      if (neighbour.isRemoved) continue;
      if (heightAbove(xyz, neighbour.corners, point) > 0) {
        neighbour.isRemoved = true;
        visible.push(neighbour);
        continue;
      }
      const [start, end] = [corners[edge], corners[(edge + 1) % 3]];
      const added = faceOf([start, end, point]);
      added.neighbours[0] = neighbour;
      neighbour.neighbours[neighbour.corners.indexOf(end)] = added;
      coneByStart.set(start, added);
    }
  }
  const cone = [...coneByStart.values()];
  for (const face of cone) {
    const next = coneByStart.get(face.corners[1]) as Face;
    face.neighbours[1] = next;
    next.neighbours[2] = face;
  }
  for (const face of visible) for (const orphan of face.outside.splice(0)) assign(xyz, orphan, cone);
  return cone;
}
