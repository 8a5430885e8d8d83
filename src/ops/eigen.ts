import type { Vector3 } from "./positions.js";

/** The eigenvalues of a symmetric matrix, ascending, and their unit vectors, which are at right angles. */
export interface Eigen {
  values: Vector3;
  vectors: readonly [Vector3, Vector3, Vector3];
}

// Each sweep about doubles the correct digits; only a matrix with NaN in it gets this far.
const MAX_SWEEPS = 16;

const diagonal = new Float64Array(3);
// Entry r couples the two axes other than r.
const coupling = new Float64Array(3);

/** Decomposes the symmetric matrix whose upper triangle is xx, xy, xz, yy, yz, zz. */
export function eigenSymmetric(upper: ArrayLike<number>): Eigen {
  const values = new Float64Array(3);
  const vectors = new Float64Array(9);
  eigenInto(Float64Array.from(upper), values, vectors);
  const triple = (from: Float64Array, at: number): Vector3 => [from[at], from[at + 1], from[at + 2]];
  return { values: triple(values, 0), vectors: [triple(vectors, 0), triple(vectors, 3), triple(vectors, 6)] };
}

/**
 * `eigenSymmetric` without allocating: three values, and their vectors one after another. It uses Jacobi
 * rotations, because the closed form loses half its digits where eigenvalues repeat.
 */
export function eigenInto(upper: Float64Array, values: Float64Array, vectors: Float64Array): void {
  diagonal[0] = upper[0];
  diagonal[1] = upper[3];
  diagonal[2] = upper[5];
  coupling[0] = upper[4];
  coupling[1] = upper[2];
  coupling[2] = upper[1];
  for (let i = 0; i < 9; i++) vectors[i] = i % 4 === 0 ? 1 : 0;
  for (let sweep = 0; sweep < MAX_SWEEPS && (coupling[0] !== 0 || coupling[1] !== 0 || coupling[2] !== 0); sweep++) {
    rotate(0, 1, 2, vectors);
    rotate(0, 2, 1, vectors);
    rotate(1, 2, 0, vectors);
  }
  order(0, 1, vectors);
  order(1, 2, vectors);
  order(0, 1, vectors);
  for (let i = 0; i < 3; i++) values[i] = diagonal[i];
}

/** Turns axes p and q about r until nothing couples them. */
function rotate(p: number, q: number, r: number, vectors: Float64Array): void {
  const pq = coupling[r];
  coupling[r] = 0;
  if (Math.abs(pq) <= (Number.EPSILON / 4) * (Math.abs(diagonal[p]) + Math.abs(diagonal[q]))) return;
  const cotangent = (diagonal[q] - diagonal[p]) / (2 * pq);
  const tan = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
  const cos = 1 / Math.sqrt(tan * tan + 1);
  const sin = tan * cos;
  diagonal[p] -= tan * pq;
  diagonal[q] += tan * pq;
  const rp = coupling[q];
  const rq = coupling[p];
  coupling[q] = cos * rp - sin * rq;
  coupling[p] = sin * rp + cos * rq;
  for (let i = 0; i < 3; i++) {
    const alongP = vectors[3 * p + i];
    const alongQ = vectors[3 * q + i];
    vectors[3 * p + i] = cos * alongP - sin * alongQ;
    vectors[3 * q + i] = sin * alongP + cos * alongQ;
  }
}

function order(p: number, q: number, vectors: Float64Array): void {
  if (!(diagonal[p] > diagonal[q])) return;
  swap(diagonal, p, q);
  for (let i = 0; i < 3; i++) swap(vectors, 3 * p + i, 3 * q + i);
}

function swap(values: Float64Array, i: number, j: number): void {
  const first = values[i];
  values[i] = values[j];
  values[j] = first;
}
