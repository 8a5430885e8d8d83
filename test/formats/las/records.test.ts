import { expect, test } from "vitest";
import { fromColumns, readCloud } from "../../../index.js";
import { readDescriptors, readLas } from "./grammar.js";
import { LENGTHS, lasFile, record, written } from "./support.js";

const xyz = { x: Float64Array.of(1.5, -2, 3), y: Float64Array.of(4, 5.0625, 4.5), z: Float64Array.of(-7, -8, -9) };
const bytes = (...values) => Uint8Array.from(values);
const words = (...values) => Uint16Array.from(values);

async function parsed(columns) {
  const { file, losses } = await written(fromColumns({ ...xyz, ...columns }));
  const las = readLas(file);
  return { ...las, losses, values: (name) => las.points.map((point) => point[name]) };
}

test("plain points make LAS 1.2 with a grid, bounds and counts, and return 1 of 1", async () => {
  const { header, vlrs, evlrs, values, losses } = await parsed({});
  expect(header).toEqual({
    ...{ signature: "LASF", sourceId: 0, encoding: 0, version: [1, 2], system: "OTHER", software: "pointfield" },
    ...{ headerSize: 227, pointStart: 227, vlrCount: 0, format: 0, recordLength: 20 },
    ...{ legacyCount: 3, legacyReturns: [3, 0, 0, 0, 0], scales: [0.001, 0.0001, 0.001], offsets: [0, 0, 0] },
    bounds: [
      { min: -2, max: 3 },
      { min: 4, max: 5.0625 },
      { min: -9, max: -7 },
    ],
  });
  expect(["X", "Y", "Z"].flatMap(values)).toEqual([1500, -2000, 3000, 40000, 50625, 45000, -7000, -8000, -9000]);
  expect(["return_number", "number_of_returns"].flatMap(values)).toEqual([1, 1, 1, 1, 1, 1]);
  expect([vlrs, evlrs, losses]).toEqual([[], [], []]);
});

const COMMON = {
  intensity: words(1, 256, 65535),
  scan_direction: bytes(1, 0, 0),
  edge_of_flight_line: bytes(0, 1, 0),
  synthetic: bytes(0, 0, 1),
  key_point: bytes(1, 1, 0),
  withheld: bytes(0, 1, 1),
  user_data: bytes(9, 0, 255),
  point_source_id: words(7, 65535, 0),
};
const TIME = { gps_time: Float64Array.of(3e8 + 0.1, 0, -1) };
const COLOUR = { red_16: words(1, 2, 65535), green_16: words(300, 4, 5), blue_16: words(6, 700, 8) };
const LEGACY = {
  ...COMMON,
  return_number: bytes(1, 5, 5),
  number_of_returns: bytes(2, 7, 5),
  classification: bytes(0, 31, 2),
  scan_angle_rank: Int8Array.of(-90, 0, 90),
};
const MODERN = {
  ...COMMON,
  ...TIME,
  return_number: bytes(1, 15, 15),
  number_of_returns: bytes(2, 15, 8),
  classification: bytes(0, 255, 40),
  overlap: bytes(1, 0, 1),
  scanner_channel: bytes(3, 1, 2),
};

test.each([
  [0, LEGACY],
  [1, { ...LEGACY, ...TIME }],
  [2, { ...LEGACY, ...COLOUR }],
  [3, { ...LEGACY, ...TIME, ...COLOUR }],
  [6, MODERN],
  [7, { ...MODERN, ...COLOUR }],
  [8, { ...MODERN, ...COLOUR, near_infrared: words(9, 65535, 0) }],
])("the attributes of point format %i are where the specification has them", async (format, columns) => {
  const { header, values, vlrs, losses } = await parsed(columns);
  for (const [name, given] of Object.entries(columns)) expect(values(name), name).toEqual([...given]);
  expect([header.format, header.recordLength, vlrs, losses]).toEqual([format, LENGTHS[format], [], []]);
  const old = { version: [1, 2], encoding: 0, legacyCount: 3, legacyReturns: [1, 0, 0, 0, 2] };
  // The later formats must have the flag for WKT, and no legacy counts.
  const modern = {
    ...{ version: [1, 4], encoding: 16, headerSize: 375, legacyCount: 0, legacyReturns: [0, 0, 0, 0, 0] },
    ...{ count: 3, returns: [1, ...Array(13).fill(0), 2], waveformStart: 0, evlrStart: 0, evlrCount: 0 },
  };
  expect(header).toMatchObject(format < 6 ? old : modern);
});

// Formats 0 to 5 have five bits for the class, so 40 would show as 8, and as synthetic.
test.each([Uint8Array, Int32Array, Float32Array])("class 40 in %o gets a point format that holds it", async (Type) => {
  const { header, values } = await parsed({ classification: Type.of(2, 40, 31) });
  expect([header.format, values("classification"), values("synthetic")]).toEqual([6, [2, 40, 31], [0, 0, 0]]);
});

test("class 40 in a file that keeps point format 0 shows as unclassified, and is kept as extra bytes", async () => {
  const { extras } = await readCloud(lasFile({ minor: 2, points: Buffer.alloc(20) }));
  const { file } = await written({ ...fromColumns({ ...xyz, classification: bytes(31, 40, 32) }), extras });
  const { header, points } = readLas(file);
  expect(header.format).toBe(0);
  expect(points.map(({ classification, synthetic, extra }) => [classification, synthetic, ...extra])).toEqual([
    [31, 0, 31],
    [0, 0, 40],
    [0, 0, 32],
  ]);
});

test("other fields are extra bytes, each with a descriptor of its type", async () => {
  const types = [
    Uint8Array,
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    BigUint64Array,
    BigInt64Array,
  ];
  const columns = [...types, Float32Array, Float64Array].map((Type, i) => [
    `field${i}`,
    Type.from([i, -1, 100], Type.name.startsWith("Big") ? BigInt : Number),
  ]);
  const { header, vlrs, points } = await parsed(Object.fromEntries(columns));
  expect(header).toMatchObject({ version: [1, 4], format: 0, recordLength: 62, vlrCount: 1, count: 3, legacyCount: 3 });
  expect(vlrs).toMatchObject([{ user: "LASF_Spec", id: 4 }]);
  expect(readDescriptors(vlrs[0].payload)).toEqual(
    columns.map(([name], i) => ({ type: i + 1, options: 0, name, description: "pointfield" })),
  );
  const row = (i) => Buffer.concat(columns.map(([, values]) => Buffer.from(values.slice(i, i + 1).buffer)));
  expect(points.map(({ extra }) => extra)).toEqual([0, 1, 2].map(row));
});

test("a file's records stay before and after its points, and the header finds the waveforms", async () => {
  const vlrs = [record("one", 1, "abc"), record("two", 2, "")];
  const evlrs = [
    record("three", 3, "de", true),
    record("LASF_Spec", 65535, "wave", true),
    record("four", 4, "f", true),
  ];
  const { file } = await written(await readCloud(lasFile({ format: 6, points: Buffer.alloc(60), vlrs, evlrs })));
  const las = readLas(file);
  const listed = (records) => records.map(({ user, id, payload }) => `${user} ${id} ${payload}`);
  expect(listed(las.vlrs)).toEqual(["one 1 abc", "two 2 "]);
  expect(listed(las.evlrs)).toEqual(["three 3 de", "LASF_Spec 65535 wave", "four 4 f"]);
  const evlrStart = 375 + 57 + 54 + 60;
  expect(las.header).toMatchObject({ vlrCount: 2, evlrCount: 3, evlrStart, waveformStart: evlrStart + 62 });
  expect(las.header).toMatchObject({ scales: [0.01, 0.01, 0.01], offsets: [1000, 2000, 3000] });
});

test("points of a later format are return 1 of 1 too, where the cloud has no returns", async () => {
  const { header, values } = await parsed({ classification: bytes(40, 0, 0) });
  expect([header.returns[0], ...["return_number", "number_of_returns"].flatMap(values)]).toEqual([3, 1, 1, 1, 1, 1, 1]);
});

test("the scale is no finer than 1e-9", async () => {
  expect((await parsed({ x: Float64Array.of(0, 1e-12, 1e-3) })).header.scales[0]).toBe(1e-9);
});

test("records that are too wide for the kernel get the same bounds", async () => {
  const wide = await parsed({ wide: { values: new Float64Array(3 * 300), count: 300 } });
  expect(wide.header.bounds).toEqual((await parsed({})).header.bounds);
});
