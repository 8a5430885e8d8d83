import fc from "fast-check";
import { expect, test } from "vitest";
import { createCloud, FPFHSignature33, modify, PointXYZ, pointType, view } from "../../../index.js";
import { refusal } from "../../support/tools.js";
import { clouds, membersOf, naivePoints, plain } from "../clouds.js";

const edits = fc.array(
  fc.tuple(
    fc.constantFrom("push", "push", "insert", "set", "poke", "remove", "resize", "reserve", "clear", "reset"),
    fc.nat(20),
    fc.nat(3),
    fc.boolean(),
  ),
  { maxLength: 20, size: "max" },
);

// Applies each edit to the points and to a plain array, and compares the two. Returns the clouds seen on the way.
function follow(points, steps) {
  const { fields, pointStep } = points.cloud;
  const element = ({ datatype }, n) => (datatype === 11 ? n % 2 : datatype >= 9 ? BigInt(n) : n);
  const make = (n) => Object.fromEntries(fields.map((f) => [f.name, Array(f.count).fill(element(f, n))]));
  const values = (point) =>
    Object.fromEntries(fields.map((f) => [f.name, f.count > 1 ? point[f.name] : point[f.name][0]]));
  let model = naivePoints(points.cloud);
  let shape = [points.width, points.height];
  const seen = [];
  for (const [edit, a, b, looks] of steps) {
    const before = model.length;
    const added = Array.from({ length: b }, (_, i) => make(a + i + 1));
    const index = a % (before + 1);
    if (edit === "push") {
      expect(points.push(...added.map(values))).toBe(model.push(...added));
    } else if (edit === "insert") {
      points.insert(index, ...added.map(values));
      model.splice(index, 0, ...added);
    } else if (edit === "set" && index < before) {
      model[index] = make(a);
      points.set(index, values(model[index]));
    } else if (edit === "poke" && index < before) {
      const value = element(fields[0], a);
      if (fields[0].count > 1) points.at(index).f0[0] = value;
      else points.at(index).f0 = value;
      model[index] = { ...model[index], f0: model[index].f0.with(0, value) };
    } else if (edit === "remove") {
      points.remove(index, model.splice(index, b).length);
    } else if (edit === "resize") {
      points.resize(a % 5, b);
      model = Array.from({ length: (a % 5) * b }, (_, i) => model[i] ?? make(0));
    } else if (edit === "reserve") {
      points.reserve(a);
      expect(points.capacity).toBeGreaterThanOrEqual(a);
    } else if (edit === "clear" || edit === "reset") {
      points[edit]();
      model = [];
      shape = [0, 1];
    }
    if (edit === "resize") shape = [a % 5, b];
    else if (model.length !== before) shape = [model.length, 1];
    expect([points.width, points.height]).toEqual(shape);
    expect([...points].map((point) => plain(point, fields))).toEqual(model);
    if (!looks) continue;
    const { cloud } = points;
    expect(naivePoints(cloud)).toEqual(model);
    if (edit === "resize" || model.length !== before) {
      expect([cloud.rowStep, cloud.data.length]).toEqual([shape[0] * pointStep, model.length * pointStep]);
    }
    seen.push([cloud, [...model]]);
  }
  return seen;
}

test("a modified cloud behaves like a plain array", () => {
  fc.assert(
    fc.property(clouds, edits, (cloud, steps) => {
      const type = pointType(membersOf(cloud));
      const earlier = view(cloud, type, { match: "names" });
      follow(modify(cloud, type, { match: "names" }), steps);
      expect([...earlier].map((point) => plain(point, cloud.fields))).toEqual(naivePoints(cloud));
    }),
    { numRuns: 400 },
  );
});

test("so does a new cloud, and no edit changes a snapshot", () => {
  fc.assert(
    fc.property(clouds, fc.boolean(), edits, (cloud, packed, steps) => {
      const seen = follow(createCloud(pointType(membersOf(cloud), { packed })), steps);
      for (const [snapshot, model] of seen) expect(naivePoints(snapshot)).toEqual(model);
    }),
    { numRuns: 400 },
  );
});

const at = (x) => ({ x, y: 0, z: 0 });

test("two lists of one cloud see each other's points", () => {
  const { cloud } = createCloud(PointXYZ);
  const lists = [modify(cloud, PointXYZ), modify(cloud, PointXYZ)];
  for (let x = 0; x < 6; x++) lists[x % 2].push(at(x));
  expect([...lists[0]].map((point) => point.x)).toEqual([0, 1, 2, 3, 4, 5]);
});

test("push leaves the bytes after a cloud alone, and seldom allocates", () => {
  const file = new Uint8Array(64).fill(9);
  const points = modify({ ...createCloud(PointXYZ).cloud, width: 1, rowStep: 16, data: file }, PointXYZ);
  const buffers = new Set();
  while (points.push(at(1)) < 1000) buffers.add(points.cloud.data.buffer);
  expect(file).toEqual(new Uint8Array(64).fill(9));
  expect(buffers.size).toBeLessThan(12);
});

test.each([{ n: 256 }, { n: 1.5 }, { n: undefined }, { t: 1 }, { t: -1n }, { f: 1e39 }, { h: [1] }])(
  "%o is refused, and changes nothing",
  (wrong) => {
    const points = createCloud(
      pointType({ a: "int8", n: "uint8", t: "uint64", f: "float32", h: { type: "int8", count: 2 } }),
    );
    const good = { a: 1, n: 1, t: 1n, f: 1, h: [1, 1] };
    points.push(good);
    const before = naivePoints(points.cloud);
    const bad = { ...good, a: 2, ...wrong };
    for (const edit of [() => points.push(good, bad), () => points.insert(0, bad), () => points.set(0, bad)]) {
      expect(edit).toThrow(refusal("out-of-range", new RegExp(`"${Object.keys(wrong)}"`)));
    }
    expect(naivePoints(points.cloud)).toEqual(before);
  },
);

test("isDense is withdrawn when a point may not be finite", () => {
  const points = createCloud(PointXYZ);
  points.push(at(1));
  expect(points.cloud.isDense).toBe(true);
  points.first.x = NaN;
  expect(points.cloud.isDense).toBe(false);
  const features = createCloud(FPFHSignature33);
  features.resize(1);
  features.first.fpfh[0] = NaN;
  expect(features.cloud.isDense).toBe(false);
});

test("a write to part of an unaligned array reaches the cloud", () => {
  const points = createCloud(pointType({ a: "uint8", h: { type: "int16", count: 3 } }, { packed: true }));
  points.resize(1);
  points.first.h.subarray(1).fill(7)[1] = 8;
  expect(naivePoints(points.cloud)[0].h).toEqual([0, 7, 8]);
});

test("clear keeps the metadata and reset replaces it", () => {
  const points = createCloud(PointXYZ, { frameId: "map", stamp: 1n });
  points.clear();
  expect(points.cloud).toMatchObject({ frameId: "map", stamp: 1n });
  points.reset({ frameId: "odom" });
  expect([points.cloud.frameId, points.cloud.stamp]).toEqual(["odom", undefined]);
});
