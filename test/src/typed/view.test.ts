import fc from "fast-check";
import { expect, test } from "vitest";
import { checkFields, fromColumns, PointXYZI, pointType, view } from "../../../index.js";
import { refusal } from "../../support/tools.js";
import { clouds, membersOf, naivePoints, plain } from "../clouds.js";

test("every way into a view finds what a naive reader finds", () => {
  fc.assert(
    fc.property(clouds, (cloud) => {
      const points = view(cloud, pointType(membersOf(cloud)), { match: "names" });
      const expected = naivePoints(cloud);
      const read = (point) => point && plain(point, cloud.fields);
      expect([...points].map(read)).toEqual(expected);
      expect([...points.reversed()].map(read)).toEqual(expected.toReversed());
      expect([points.first, points.last].map(read)).toEqual([expected[0], expected.at(-1)]);
      expected.forEach((point, i) => {
        const found = [
          points.at(i),
          points.at(i - points.length),
          points.at(i % cloud.width, Math.floor(i / cloud.width)),
        ];
        expect(found.map(read)).toEqual([point, point, point]);
      });
      for (const place of [[points.length], [-points.length - 1], [0.5], [cloud.width, 0], [0, cloud.height]]) {
        expect(() => points.at(...place)).toThrow(refusal("out-of-range", /out of range/));
      }
    }),
    { numRuns: 300 },
  );
});

test("a mismatch lists every reason and both ways out", () => {
  const one = Float32Array.of(1);
  const cloud = fromColumns({ y: one, x: one, z: Float64Array.of(1), ring: Uint16Array.of(1) });
  const kinds = (options) => checkFields(cloud, PointXYZI, options).map((mismatch) => mismatch.kind);
  expect(kinds()).toEqual(["offset", "offset", "datatype", "missing", "unexpected", "pointStep"]);
  expect(kinds({ match: "names" })).toEqual(["datatype", "missing"]);
  expect(() => view(cloud, PointXYZI)).toThrow(refusal("field-mismatch", /"x".*"ring".*match: "names".*cast/s));
});

test("a view refuses writes", () => {
  const point = view(fromColumns({ x: Float32Array.of(1) }), pointType({ x: "float32" })).at(0);
  expect(() => Object.assign(point, { x: 2 })).toThrow(refusal("bad-argument", /read-only/));
  expect(JSON.stringify(point)).toBe('{"x":1}');
});
