import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { column, convert, decodePcd, memorySink, openCloud, PointfieldError, readCloud } from "../../../index.js";
import { typeNameOf } from "../../../src/datatype.js";
import { refusal, toArray } from "../../support/tools.js";
import { buildE57, crc32c, double, integer, pose, scaled, seal, single, text, twoScans, xyz } from "./files.js";

const valuesOf = (cloud, name) => [...column(cloud, name)];
const typesOf = (cloud) => cloud.fields.map(({ name, datatype }) => `${name} ${typeNameOf(datatype)}`).join(", ");
const near = (values) => values.map((value) => expect.closeTo(value, 8));
const oneScan = (members, options) => buildE57([{ members }], options);

test("the test writer has CRC-32C's check value, and wrote the seed", () => {
  expect(crc32c(Buffer.from("123456789"))).toBe(0xe3069283);
  expect(new Uint8Array(readFileSync(new URL("../../fuzz/seeds/scans.e57", import.meta.url)))).toEqual(twoScans());
});

test.each(Array.from({ length: 65 }, (_, bits) => bits))("integers of %i bits, split between packets", async (bits) => {
  const span = 2n ** BigInt(bits) - 1n;
  const minimum = -(span + 1n) / 2n;
  const values = [span, 0n, ...fc.sample(fc.bigInt(0n, span), { numRuns: 30, seed: bits })].map((v) => v + minimum);
  const members = { n: integer(values, minimum, minimum + span), s: scaled(values, minimum, minimum + span, 0.25, 3) };
  const file = oneScan({
    ...members,
    ...xyz(
      single,
      values.map((_, i) => i),
    ),
  });
  for (const batchBytes of [1, undefined]) {
    const cloud = await readCloud(file, { batchBytes });
    expect(valuesOf(cloud, "n").map(BigInt)).toEqual(values);
    expect(valuesOf(cloud, "s")).toEqual(values.map((value) => Number(value) * 0.25 + 3));
  }
});

test("a scan of constants needs no packet, and cannot ask for any amount of memory", async () => {
  const members = xyz((values) => integer(values, 4, 4), [4, 4, 4]);
  expect(valuesOf(await readCloud(oneScan(members)), "z")).toEqual([4, 4, 4]);
  await expect(readCloud(buildE57([{ members, count: 1e12 }]))).rejects.toThrow(refusal("limit", /unpacked points/));
});

test("colour becomes rgb, other members are kept, and what is not carried is reported", async () => {
  const byte = (value) => integer([value], 0, 255);
  const members = {
    ...xyz(single, [1]),
    label: text(["door"]),
    colorRed: byte(1),
    colorGreen: byte(2),
    colorBlue: byte(3),
  };
  const xml = `<coordinateMetadata type="String"><![CDATA[EPSG:25832]]></coordinateMetadata>
    <images2D type="Vector"><vectorChild type="Structure"/></images2D>`;
  const sink = memorySink("out.pcd");
  const { losses } = await convert(oneScan({ ...members, timeStamp: double([0.1]), x: byte(9) }, { xml }), sink);
  const cloud = decodePcd(sink.bytes());
  expect(typesOf(cloud)).toBe("x float32, y float32, z float32, rgb float32, timeStamp float64, x_2 uint8");
  expect([...valuesOf(cloud, "rgb"), ...valuesOf(cloud, "timeStamp")]).toEqual([0x010203, 0.1]);
  expect(losses.map((loss) => loss.message).join()).toMatch(/1 image,.*coordinate system,.*text \("label"\)/);
  const merged = await convert([oneScan(members), oneScan(members, { xml })], memorySink("out.pcd"), { merge: true });
  expect(merged.losses.map((loss) => loss.message).join()).toMatch(/1 image/);
});

test("invalid points are NaN and keep their place", async () => {
  const warnings = [];
  const file = oneScan({ ...xyz(single, [1, 2, 3]), cartesianInvalidState: integer([2, 0, 1], 0, 2) });
  const cloud = await readCloud(file, { onWarning: ({ message }) => warnings.push(message) });
  expect(valuesOf(cloud, "y")).toEqual([Number.NaN, 2, Number.NaN]);
  expect(valuesOf(cloud, "cartesianInvalidState")).toEqual([2, 0, 1]);
  expect(warnings).toEqual([expect.stringMatching(/direction but no range/)]);
});

test("spherical points get x, y and z, and one scan's pose is the viewpoint", async () => {
  const members = {
    sphericalRange: scaled([2000, 4000, 0], 0, 9000, 0.001),
    sphericalAzimuth: double([Math.PI / 2, 0, 0]),
    sphericalElevation: double([0, Math.PI / 6, 0]),
    sphericalInvalidState: integer([0, 0, 2], 0, 2),
  };
  const cloud = await readCloud(buildE57([{ members, xml: pose([1, 0, 0, 0], [10, 0, 0]) }]));
  expect(valuesOf(cloud, "x")).toEqual([...near([10, 10 + Math.sqrt(12)]), Number.NaN]);
  expect(valuesOf(cloud, "y")).toEqual([...near([2, 0]), Number.NaN]);
  expect(valuesOf(cloud, "z")).toEqual([...near([0, 2]), Number.NaN]);
  expect(valuesOf(cloud, "sphericalRange")).toEqual([2, 4, 0]);
  expect(cloud.viewpoint.position).toEqual({ x: 10, y: 0, z: 0 });
});

test("scans with other prototypes are merged by their poses, in types that hold them all", async () => {
  const warnings = [];
  const cloud = await readCloud(twoScans(), { onWarning: ({ message }) => warnings.push(message) });
  expect(typesOf(cloud)).toBe(
    "x float64, y float64, z float64, intensity float32, rowIndex int32, nx float64, ny float64, nz float64, scan uint16",
  );
  // The second scan's rotation takes x to y, y to z and z to x.
  expect(valuesOf(cloud, "x")).toEqual([Math.fround(0.1), 2, ...near([500003.002])]);
  expect(valuesOf(cloud, "y")).toEqual([Math.fround(0.1), 2, ...near([5000001.002])]);
  expect(valuesOf(cloud, "ny")).toEqual([Number.NaN, Number.NaN, 1]);
  expect(valuesOf(cloud, "intensity")).toEqual([0.5, 1, Number.NaN]);
  expect(valuesOf(cloud, "rowIndex")).toEqual([-1, 7, 40000]);
  expect(valuesOf(cloud, "scan")).toEqual([0, 0, 1]);
  expect(warnings[0]).toBe('"intensity" is missing from 1 of 2 scans, whose points get NaN');
});

test("a file of many pages comes in batches, and a damaged page is named", async () => {
  const x = Array.from({ length: 3000 }, (_, i) => i / 3);
  const file = oneScan(xyz(double, x), { piece: 4001 });
  const batches = await toArray((await openCloud(file, { batchBytes: 2400 })).batches());
  expect(Math.max(...batches.map((batch) => batch.width))).toBe(100);
  expect(batches.flatMap((batch) => valuesOf(batch, "z"))).toEqual(x);
  file[5200] ^= 1;
  await expect(readCloud(file)).rejects.toThrow(refusal("corrupt", /scan 0: the checksum of the page at byte 5120/));
});

test("no scans are an empty cloud", async () => {
  expect(await readCloud(buildE57([]))).toMatchObject({ width: 0, height: 1 });
});

test.each([
  ["truncated", /ends after 1 of its 2 points/, [{ members: xyz(single, [1]), count: 2 }]],
  ["truncated", /declare 1000000 points/, [{ members: xyz(single, [1]), count: 1e6 }]],
  ["bad-header", /neither cartesianX/, [{ members: { intensity: single([1]) } }]],
  [
    "bad-data",
    /"n" is 3 at point 0, above its maximum of 2/,
    [{ members: { ...xyz(single, [1]), n: integer([3], 0, 2) } }],
  ],
  [
    "out-of-range",
    /float64 cannot hold/,
    [{ members: xyz((values) => integer(values, 0, 2n ** 60n), [2n ** 53n + 1n]) }],
  ],
])("refuses as %s: %s", async (code, message, scans) => {
  await expect(readCloud(buildE57(scans))).rejects.toThrow(refusal(code, message));
});

test("damage behind right checksums is read or refused, and never crashes", async () => {
  const original = twoScans();
  const change = fc.tuple(
    fc.oneof(fc.nat(400), fc.nat(original.length - 1)),
    fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 })),
  );
  const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
    const file = original.slice();
    for (const [at, value] of changes) file[at] = value;
    await readCloud(seal(file), { format: "e57" }).catch((error) => expect(error).toBeInstanceOf(PointfieldError));
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 300) });
});
