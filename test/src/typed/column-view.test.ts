import fc from "fast-check";
import { expect, test } from "vitest";
import { column, columnView, fromColumns, modify, pointType } from "../../../index.js";
import "../../support/seed.js";
import { refusal } from "../../support/tools.js";
import { clouds, naivePoints } from "../clouds.js";

const valuesIn = (values) => Array.from({ length: values.length }, (_, i) => values.get(i));

test("a column view finds what a naive reader finds, in any layout, and nothing beyond it", () => {
  fc.assert(
    fc.property(clouds, (cloud) => {
      for (const { name, datatype } of cloud.fields) {
        const values = columnView(cloud, name);
        const expected = naivePoints(cloud).flatMap((point) => point[name]);
        expect(valuesIn(values)).toEqual(datatype === 11 ? expected.map(Boolean) : expected);
        for (const index of [-1, 0.5, values.length, 2 ** 31, 2 ** 32, Number.NaN, undefined]) {
          expect(() => values.get(index)).toThrow(refusal("out-of-range", `index ${index} is out of range`));
        }
      }
    }),
    { numRuns: 300 },
  );
});

test("it copies nothing, so it shows an edit", () => {
  const cloud = fromColumns({ X: Float32Array.of(1, 2), ring: Uint16Array.of(3, 4) });
  const x = columnView(cloud, "x", "float32");
  modify(cloud, pointType({ x: "float32" }), { match: "names" }).at(1).x = 7;
  expect(valuesIn(x)).toEqual([1, 7]);
});

test("a colour keeps its bits", () => {
  const cloud = fromColumns({ rgb: { values: Uint32Array.of(0xff80_0001), type: "float32" } });
  expect(valuesIn(columnView(cloud, "rgb", "uint32"))).toEqual([...column(cloud, "rgb")]);
});

test("a missing field, another type and lost bytes are refused", () => {
  const cloud = fromColumns({ ring: Uint16Array.of(3, 4) });
  expect(() => columnView(cloud, "x")).toThrow(refusal("field-mismatch", "the cloud has ring"));
  expect(() => columnView(cloud, "ring", "float32")).toThrow(refusal("field-mismatch", "as uint16, not float32"));
  const ring = columnView(cloud, "ring");
  structuredClone(cloud, { transfer: [cloud.data.buffer] });
  expect(() => ring.get(0)).toThrow(refusal("bad-argument", "transferred"));
});
