import { describe, expect, test } from "vitest";
import { column, convert, decodePly, encodePcd, fromColumns, memorySink, readCloud } from "../../../index.js";
import { LENGTHS, lasFile, noise, readByCopc, record, written } from "./support.js";

const values = (cloud, name) => [...column(cloud, name)];
const xyz = { x: Float32Array.of(1.5, -2, 3), y: Float32Array.of(4, 5.25, 6), z: Float32Array.of(7, 8, 9.125) };

function descriptor(name, type, scale, offset) {
  const bytes = Buffer.alloc(192);
  bytes.set([type, scale ? 24 : 0], 2);
  bytes.write(name, 4);
  bytes.writeDoubleLE(scale ?? 0, 112);
  bytes.writeDoubleLE(offset ?? 0, 136);
  return bytes;
}

async function converted(inputs, to, options = {}) {
  const sink = memorySink(`out.${to}`);
  return { ...(await convert(inputs, sink, options)), file: Buffer.from(sink.bytes()) };
}

describe("reading", () => {
  test.each([0, 1, 2, 3, 6, 7, 8])("point format %i has the values that copc reads", async (format) => {
    const file = lasFile({ format, points: noise(50 * LENGTHS[format]) });
    const [cloud, theirs] = [await readCloud(file), await readByCopc(file)];
    const names = {
      ...{ x: "X", y: "Y", z: "Z", intensity: "Intensity", return_number: "ReturnNumber", user_data: "UserData" },
      ...{ number_of_returns: "NumberOfReturns", scan_direction: "ScanDirectionFlag", withheld: "Withheld" },
      ...{ edge_of_flight_line: "EdgeOfFlightLine", key_point: "KeyPoint", point_source_id: "PointSourceId" },
      ...(format >= 6 && { classification: "Classification", overlap: "Overlap", scan_angle: "ScanAngle" }),
      ...(format !== 0 && format !== 2 && { gps_time: "GpsTime" }),
      ...([2, 3, 7, 8].includes(format) && { red_16: "Red", green_16: "Green", blue_16: "Blue" }),
      ...(format === 8 && { near_infrared: "Infrared" }),
    };
    for (const [ours, name] of Object.entries(names)) expect(values(cloud, ours), ours).toEqual(theirs.values(name));
  });

  test("extra bytes are named, scaled, and kept where they have no description", async () => {
    const vlrs = [
      record("LASF_Spec", 4, Buffer.concat([descriptor("Pulse Width", 4, 0.5, 10), descriptor("Intensity", 1)])),
    ];
    const file = lasFile({ length: 25, vlrs, points: Buffer.from([...Array(20).fill(0), 0xfe, 0xff, 7, 8, 9]) });
    const cloud = await readCloud(file);
    expect(["pulse_width", "intensity_2", "extra_bytes"].map((name) => values(cloud, name))).toEqual([
      [9],
      [7],
      [8, 9],
    ]);
    expect((await written(cloud)).file.subarray(375)).toEqual(file.subarray(375));
  });

  test("a header that was never finished is read with a warning, and a cut file is refused", async () => {
    const codes = [];
    const cloud = await readCloud(lasFile({ points: noise(60), count: 0 }), { onWarning: (w) => codes.push(w.code) });
    expect([cloud.width, codes]).toEqual([3, ["unindexed"]]);
    await expect(readCloud(lasFile({ points: noise(59), count: 3 }))).rejects.toThrow(/holds 2 points of 3/);
  });

  test.each([
    [
      [200, 100, 0],
      [200, 100, 0],
    ],
    [
      [0xc8ff, 0x6401, 0xff],
      [200, 100, 0],
    ],
  ])("the colour %j shows as %j in PLY, and keeps its bits", async (stored, shown) => {
    const points = Buffer.concat([Buffer.alloc(20), Buffer.from(Uint16Array.from(stored).buffer)]);
    const ply = (await converted(lasFile({ format: 2, points }), "ply")).file;
    const at = ply.indexOf("end_header\n");
    expect(ply.toString("latin1", 0, at)).toMatch(/uchar red\nproperty uchar green\nproperty uchar blue/);
    expect([...ply.subarray(-4, -1)]).toEqual(shown);
    expect(["red_16", "green_16", "blue_16"].flatMap((name) => values(decodePly(ply), name))).toEqual(stored);
  });
});

describe("LAS to LAS", () => {
  const vlrs = [record("Maker", 7, "abc"), record("LASF_Projection", 2112, "WKT")];
  const evlrs = [record("Maker", 8, "after", true)];

  test.each([...LENGTHS.keys()])("point format %i keeps every record", async (format) => {
    const length = LENGTHS[format] + 3;
    const file = lasFile({ format, length, points: noise(40 * length, format + 1), vlrs, evlrs });
    for (const options of [{ strict: true }, { strict: true, dropNan: true }]) {
      const copy = (await converted(file, "las", options)).file;
      expect(copy.subarray(375)).toEqual(file.subarray(375));
      expect(copy.subarray(131, 179)).toEqual(file.subarray(131, 179));
      expect(copy.subarray(235, 255)).toEqual(file.subarray(235, 255));
    }
  });

  test("leaving LAS reports the coordinate system and the other records", async () => {
    const { losses } = await converted(lasFile({ points: noise(20), vlrs, evlrs }), "pcd");
    expect(losses.map((loss) => loss.message)).toEqual([
      expect.stringContaining("pcd has no place for the coordinate system"),
      'pcd has no place for 2 variable-length records of "Maker"',
    ]);
  });

  test("merging tiles reports a coordinate system that differs", async () => {
    const tile = (wkt) => lasFile({ points: noise(20), vlrs: [record("LASF_Projection", 2112, wkt)] });
    expect((await converted([tile("A"), tile("A")], "las", { merge: true })).losses).toEqual([]);
    const { losses } = await converted([tile("A"), tile("B")], "las", { merge: true });
    expect(losses.map((loss) => loss.message)).toEqual([expect.stringContaining("coordinate system")]);
  });
});

describe("from other formats", () => {
  test("copc reads coordinates, intensity, colour and other fields", async () => {
    const others = { intensity: Float32Array.of(0, 9, 65535), rgb: Uint32Array.of(0xff8001, 0, 1) };
    const { file, losses } = await written(fromColumns({ ...xyz, ...others, ring: Uint16Array.of(3, 2, 1) }));
    const { header, values } = await readByCopc(file);
    expect(losses).toEqual([]);
    expect(header).toMatchObject({ min: [-2, 4, 7], max: [3, 6, 9.125], scale: [0.001, 0.001, 0.001] });
    expect(header.pointCountByReturn[0]).toBe(3);
    expect(["X", "Intensity", "Red", "Blue", "ring"].map(values)).toEqual([
      [1.5, -2, 3],
      [0, 9, 65535],
      [65535, 0, 0],
      [257, 0, 257],
      [3, 2, 1],
    ]);
  });

  test("PLY's colour channels become the LAS colour", async () => {
    const [red, green, blue] = [1, 2, 3].map((value) => Uint8Array.of(value, 0, 255));
    const { values } = await readByCopc((await written(fromColumns({ ...xyz, red, green, blue }))).file);
    expect(["Red", "Green", "Blue"].map((name) => values(name)[0])).toEqual([257, 514, 771]);
  });

  test("an intensity with fractions comes back whole", async () => {
    const { file, losses } = await written(fromColumns({ ...xyz, intensity: Float32Array.of(0.5, 0.25, 1) }));
    expect([losses, values(await readCloud(file), "intensity")]).toEqual([[], [0.5, 0.25, 1]]);
  });

  test("far coordinates get an offset, and rounding and NaN points are reported", async () => {
    const x = Float64Array.of(5_400_000 + Math.PI, Number.NaN, 5_400_100);
    const { file, losses, points } = await converted(encodePcd(fromColumns({ ...xyz, x })), "las");
    const { header, values } = await readByCopc(file);
    expect([points, header.scale[0], header.offset[0]]).toEqual([2, 1e-7, 5_400_052]);
    expect(Math.abs(values("X")[0] - x[0])).toBeLessThan(5e-8);
    expect(losses.map((loss) => loss.message)).toEqual([
      "las cannot hold NaN or infinite coordinates: 1 point left out",
      expect.stringMatching(/x in steps of 1e-7, which moves it by up to 4\.\de-8/),
    ]);
  });

  test("a coordinate that no scale can reach is refused", async () => {
    const cloud = fromColumns({ ...xyz, x: Float64Array.of(0, 1, Number.MAX_VALUE) });
    await expect(written(cloud)).rejects.toMatchObject({ code: "out-of-range" });
  });

  test("a merge that is too large to hold leaves room for later points", async () => {
    const part = (x, length) => {
      const axis = new Float64Array(length);
      return encodePcd(fromColumns({ x: axis.map((_, i) => x + (i % 200)), y: axis, z: axis }));
    };
    const first = part(0, 1_000_000);
    const { file, points } = await converted([first, first, first, part(50_000, 1)], "las", { merge: true });
    expect([points, (await readByCopc(file)).header.max[0]]).toEqual([3_000_001, 50_000]);
  }, 30_000);
});

test("coordinates in upper case are reported as renamed", async () => {
  const one = Float64Array.of(1);
  const { losses } = await written(fromColumns({ X: one, Y: one, Z: one }));
  expect(losses.map(({ message }) => message)).toEqual([
    "X is read back as x",
    "Y is read back as y",
    "Z is read back as z",
  ]);
});
