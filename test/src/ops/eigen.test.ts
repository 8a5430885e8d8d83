import fc from "fast-check";
import { expect, test } from "vitest";
import { eigenSymmetric } from "../../../src/ops/eigen.js";
import "../../support/seed.js";

const AXES = [0, 1, 2];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The upper triangle of the matrix with these eigenvalues and vectors. */
function compose(values, vectors) {
  const entry = (i, j) => AXES.reduce((sum, n) => sum + values[n] * vectors[n][i] * vectors[n][j], 0);
  return AXES.flatMap((i) => AXES.slice(i).map((j) => entry(i, j)));
}

test("repeated, zero, close and negative eigenvalues are found at any scale, with vectors at right angles", () => {
  const value = fc.constantFrom(0, 1, 1 + 1e-9, 1e-12, -1, 0.37, 5);
  const part = fc.integer({ min: -9, max: 9 });
  const mirror = fc.tuple(part, part, part).filter((v) => dot(v, v) > 0);
  fc.assert(
    fc.property(fc.tuple(value, value, value), mirror, fc.constantFrom(1, 1e-200, 1e200), (wanted, v, scale) => {
      const basis = AXES.map((i) => AXES.map((j) => Number(i === j) - (2 * v[i] * v[j]) / dot(v, v)));
      const matrix = compose(wanted, basis);
      const { values, vectors } = eigenSymmetric(matrix.map((entry) => entry * scale));
      const found = values.map((each) => each / scale);
      expect(found).toEqual(wanted.toSorted((a, b) => a - b).map((each) => expect.closeTo(each, 13)));
      expect(compose(found, vectors)).toEqual(matrix.map((entry) => expect.closeTo(entry, 13)));
      for (const i of AXES) for (const j of AXES) expect(dot(vectors[i], vectors[j])).toBeCloseTo(Number(i === j), 13);
    }),
    { numRuns: 1000 },
  );
});

test("a matrix with NaN gives NaN", () => {
  expect(eigenSymmetric([1, Number.NaN, 0, 1, 0, 1]).values).toEqual(AXES.map(() => Number.NaN));
});
