import fc from "fast-check";
import { expect, test } from "vitest";
import { FILE_FEATURES, SIZE_FEATURES } from "../../conformance/features.js";
import { anyCloud, anyCloudOf, FEATURES, featuresOf } from "../../conformance/index.js";
import { readValues } from "../../conformance/naive.js";
import { checkFields, fromColumns, PointXYZRGB, validateCloud } from "../../index.js";
import { valuesOf } from "../support/clouds.js";
import { refusal } from "../support/tools.js";

test("clouds are valid, and every feature of a small cloud comes up", () => {
  const clouds = fc.sample(anyCloud(), 300);
  for (const cloud of clouds) validateCloud(cloud);
  expect(new Set(clouds.flatMap(featuresOf))).toEqual(
    new Set(FEATURES.filter((feature) => ![...FILE_FEATURES, ...SIZE_FEATURES].includes(feature))),
  );
});

test("a cloud has only the features that are asked for", () => {
  const property = fc.property(fc.subarray([...FEATURES]), fc.boolean(), fc.nat(), (chosen, requireXyz, seed) => {
    const features = [...chosen, "float32"];
    const without = FEATURES.filter((feature) => !features.includes(feature));
    for (const support of [{ features }, { without }]) {
      for (const cloud of fc.sample(anyCloud({ ...support, requireXyz }), { seed, numRuns: 4 })) {
        expect(features).toEqual(expect.arrayContaining(featuresOf(cloud)));
        if (requireXyz) expect(Object.keys(valuesOf(cloud))).toEqual(expect.arrayContaining(["x", "y", "z"]));
      }
    }
  });
  fc.assert(property);
});

test("a cloud shrinks to one value", () => {
  const { counterexample } = fc.check(fc.property(anyCloud(), (cloud) => !featuresOf(cloud).includes("uint16")));
  expect(counterexample[0].fields).toHaveLength(1);
  expect(counterexample[0].data.length).toBeLessThanOrEqual(2);
});

test("clouds of a point type match it", () => {
  fc.assert(fc.property(anyCloudOf(PointXYZRGB), (cloud) => checkFields(cloud, PointXYZRGB).length === 0));
});

test("the naive reader agrees with DataView", () => {
  const property = fc.property(anyCloud({ without: ["colour"] }), (cloud) => {
    for (const field of cloud.fields) expect(readValues(cloud, field)).toEqual(valuesOf(cloud)[field.name]);
  });
  fc.assert(property);
});

test("names the features of a known cloud", () => {
  const cloud = fromColumns({ x: Float32Array.of(-0, 1e-40), t: BigInt64Array.of(1n, 2n ** 53n) }, { stamp: 1n });
  const layout = ["gaps", "unaligned"];
  const found = featuresOf(cloud).filter((feature) => !layout.includes(feature));
  expect(found).toEqual(["float32", "int64", "negative-zero", "subnormal", "integer-extremes", "stamp"]);
});

test("a misspelt feature is refused", () => {
  expect(() => anyCloud({ without: ["color"] })).toThrow(refusal("bad-argument", /"color".*colour/));
});
