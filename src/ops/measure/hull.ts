import type { Cloud } from "../../cloud.js";
import { checkEnoughPoints } from "../arguments.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { type Axes, cross, dot, gather, inFrame, minus, norm, pointAt, unit } from "../vector.js";
import { outlineOf } from "./outline.js";
import { type Face, heightAbove, normalOf, quickhull, type Triangle } from "./quickhull.js";

/** The smallest convex shape around a cloud. Its numbers are indices into that cloud. */
export interface ConvexHull {
  /** 3 for a solid, 2 for a polygon, 1 for a segment, 0 for a point. */
  dimension: 0 | 1 | 2 | 3;
  /** Its corners: ascending for a solid, and in order around a polygon. */
  vertices: Uint32Array;
  /** Three corners for each triangle, counter-clockwise from outside. A polygon is covered from both sides. */
  triangles: Uint32Array;
  /** Of all the triangles. */
  area: number;
  volume: number;
}

interface Mesh {
  dimension: ConvexHull["dimension"];
  vertices: number[];
  triangles: Triangle[];
}

// A thickness below this share of the largest coordinate is the rounding of doubles.
const FLAT = 16 * Number.EPSILON;

/** The convex hull of the finite points. Points inside a face or an edge are not among its vertices. */
export function convexHull(cloud: Cloud): ConvexHull {
  const { xyz, indices, count } = positionsOf(cloud);
  checkEnoughPoints("a convex hull", count, 1);
  const { dimension, vertices, triangles } = hullOf(xyz);
  const origin = pointAt(xyz, vertices[0]);
  let [area, volume] = [0, 0];
  for (const triangle of triangles) {
    const normal = normalOf(xyz, triangle);
    area += norm(normal) / 2;
    volume += dot(normal, minus(pointAt(xyz, triangle[0]), origin)) / 6;
  }
  return {
    dimension,
    vertices: Uint32Array.from(vertices, (i) => indices[i]),
    triangles: Uint32Array.from(triangles.flat(), (i) => indices[i]),
    area,
    volume: dimension === 3 ? Math.max(0, volume) : 0,
  };
}

/** The hull of one or more points. */
export function hullOf(xyz: Float64Array): Mesh {
  const tolerance = FLAT * xyz.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const first = pointAt(xyz, 0);
  const [a] = farthest(xyz, first, norm);
  const origin = pointAt(xyz, a);
  const [b, length] = farthest(xyz, origin, norm);
  if (length === 0) return { dimension: 0, vertices: [a], triangles: [] };
  const line = unit(minus(pointAt(xyz, b), origin));
  const [c, width] = farthest(xyz, origin, (offset) => norm(cross(line, offset)));
  if (width <= tolerance) return { dimension: 1, vertices: [a, b].sort(ascending), triangles: [] };
  const normal = unit(normalOf(xyz, [a, b, c]));
  const [apex, thickness] = farthest(xyz, origin, (offset) => Math.abs(dot(normal, offset)));
  if (thickness <= tolerance || heightAbove(xyz, [a, b, c], apex) === 0) return polygonOf(xyz, normal);

  const faces = quickhull(xyz, [a, b, c], apex);
  const creases = creasesAtVertices(xyz, faces);
  const vertices = [...creases.keys()].sort(ascending);
  // On a grid, a point that was a corner for a while can end up inside a face (no crease) or an edge (two).
  const corners = vertices.filter((vertex) => (creases.get(vertex) ?? 0) >= 3);
  if (corners.length === vertices.length) return { dimension: 3, vertices, triangles: faces.map((f) => f.corners) };
  const mesh = hullOf(gather(xyz, corners));
  return {
    dimension: mesh.dimension,
    vertices: mesh.vertices.map((i) => corners[i]),
    triangles: mesh.triangles.map(([i, j, k]) => [corners[i], corners[j], corners[k]]),
  };
}

const ascending = (a: number, b: number): number => a - b;

function farthest(xyz: Float64Array, origin: Vector3, measure: (offset: Vector3) => number): [number, number] {
  let [found, most] = [0, 0];
  for (let i = 0; i < xyz.length / 3; i++) {
    const distance = measure(minus(pointAt(xyz, i), origin));
    if (distance > most) [found, most] = [i, distance];
  }
  return [found, most];
}

function creasesAtVertices(xyz: Float64Array, faces: readonly Face[]): Map<number, number> {
  const creases = new Map<number, number>();
  for (const { corners, neighbours } of faces) {
    for (const [edge, vertex] of corners.entries()) {
      const isCrease = heightAbove(xyz, neighbours[edge].corners, corners[(edge + 2) % 3]) !== 0;
      creases.set(vertex, (creases.get(vertex) ?? 0) + Number(isCrease));
    }
  }
  return creases;
}

function polygonOf(xyz: Float64Array, normal: Vector3): Mesh {
  // Looking along one of the cloud's own axes rounds nothing, so points on an edge stay on it.
  const sizes = normal.map(Math.abs);
  const steepest = sizes.indexOf(Math.max(...sizes));
  const axis = (i: number): Vector3 => [Number(i % 3 === 0), Number(i % 3 === 1), Number(i % 3 === 2)];
  const axes: Axes = [axis(steepest + 1), axis(steepest + 2), axis(steepest)];
  const vertices = outlineOf(inFrame(xyz, [0, 0, 0], axes));
  const triangles = vertices.slice(2).flatMap((vertex, i): Triangle[] => [
    [vertices[0], vertices[i + 1], vertex],
    [vertices[0], vertex, vertices[i + 1]],
  ]);
  return { dimension: 2, vertices, triangles };
}
