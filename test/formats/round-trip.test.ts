import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyCloud, laws } from "../../conformance/index.js";
import {
  convert,
  decodePcd,
  decodePly,
  decodePointCloud2,
  encodePcd,
  encodePly,
  encodePointCloud2,
  fromColumns,
  memorySink,
  openCloud,
} from "../../index.js";
import { asMessage, bytes, contentOf, FILE_ONLY, text } from "../support/clouds.js";
import { refusal, toArray } from "../support/tools.js";

const PCD = ["ascii", "binary", "binary_compressed"];
const PLY = ["ascii", "binary", "binary_big_endian"];
const CODECS = [
  ...PCD.map((encoding) => ({ format: "pcd", encoding, encode: encodePcd, decode: decodePcd })),
  ...PLY.map((encoding) => ({ format: "ply", encoding, encode: encodePly, decode: decodePly })),
];
const HEADER = {
  pcd: /^(?:#.*\n)+VERSION .*\nFIELDS.*\nSIZE.*\nTYPE.*\nCOUNT.*\nWIDTH .*\nHEIGHT .*\nVIEWPOINT .*\nPOINTS .*\nDATA \w+\n/,
  ply: /^ply\nformat .*\n(?:comment .*\n)*element vertex \d+\n(?:property \w+ \S+\n)*end_header\n/,
};
const sample = fromColumns({ x: Float32Array.of(1.5, 2, 3), ring: Uint16Array.of(4, 5, 6) });

describe.each(CODECS)("$format $encoding", ({ format, encoding, encode, decode }) => {
  const supports = { without: encoding === "ascii" ? ["nan-payload"] : [] };
  const clouds = anyCloud(supports);

  test("gives back every bit, with no loss and no warning", () =>
    laws.roundTrip({ encode, decode, encodings: [encoding], supports }, { strict: true, runs: 300 }));

  test("no name, frame or comment adds a header line", () => {
    const latin1 = (file) => Buffer.from(file).toString("latin1").replaceAll("\xa0", "?");
    fc.assert(fc.property(clouds, (cloud) => HEADER[format].test(latin1(encode(cloud, { encoding })))));
  });

  test("an opened file has the header and bytes of the whole", async () => {
    const property = fc.asyncProperty(clouds, fc.integer({ min: 1, max: 200 }), async (cloud, batchBytes) => {
      const file = encode(cloud, { encoding });
      const opened = await openCloud(file, { batchBytes });
      const batches = await toArray(opened.batches());
      expect(opened).toMatchObject({ format, encoding });
      expect(batches.reduce((sum, batch) => sum + batch.width, 0)).toBe(cloud.width * cloud.height);
      expect({ ...opened.header, data: bytes(...batches.map((batch) => batch.data)) }).toEqual({
        ...decode(file),
        extras: undefined,
      });
    });
    await fc.assert(property);
  });

  test("a file that is cut short anywhere before its last value is refused", () => {
    const file = encode(sample, { encoding });
    for (let end = 0; end < file.length - (encoding === "ascii" ? 1 : 0); end++) {
      expect(() => decode(file.subarray(0, end))).toThrow(expect.objectContaining({ name: "PointfieldError" }));
    }
  });

  test("a damaged byte never causes a foreign error", () => {
    const property = fc.property(clouds, fc.nat(), fc.nat(255), (cloud, at, byte) => {
      const file = encode(cloud, { encoding });
      file[at % file.length] = byte;
      try {
        return decode(file).data instanceof Uint8Array;
      } catch (error) {
        return error.name === "PointfieldError";
      }
    });
    fc.assert(property);
  });
});

test("PointCloud2 → PCD → PLY → PointCloud2 gives back every bit", { tags: "slow" }, async () => {
  async function converted(file, to, encoding) {
    const sink = memorySink();
    await convert(file, sink, { to, encoding, strict: true });
    return sink.bytes();
  }
  const clouds = anyCloud({ without: FILE_ONLY });
  const forText = anyCloud({ without: [...FILE_ONLY, "nan-payload"] });
  const routes = fc
    .tuple(fc.constantFrom("ros1", "cdr"), fc.constantFrom(...PCD), fc.constantFrom(...PLY))
    .chain((route) => fc.tuple((route.includes("ascii") ? forText : clouds).map(asMessage), fc.constant(route)));
  const property = fc.asyncProperty(routes, async ([cloud, [wire, pcdEncoding, plyEncoding]]) => {
    const resent = (input) => decodePointCloud2(encodePointCloud2(input, { wire, strict: true }), { wire });
    const ply = await converted(encodePcd(resent(cloud), { encoding: pcdEncoding }), "ply", plyEncoding);
    expect(contentOf(resent(decodePly(ply)))).toEqual(contentOf(cloud));
    expect(contentOf(decodePcd(await converted(ply, "pcd")))).toEqual(contentOf(cloud));
  });
  await fc.assert(property, { numRuns: 300 });
});

test.each([
  ["binary PCD", encodePcd, decodePcd, {}],
  ["little-endian PLY", encodePly, decodePly, {}],
  ["big-endian PLY", encodePly, decodePly, { encoding: "binary_big_endian" }],
  ["ROS 1", encodePointCloud2, decodePointCloud2, { wire: "ros1" }],
  ["CDR", encodePointCloud2, decodePointCloud2, { wire: "cdr" }],
])("%s is decoded without a copy, even at an odd address", (_, encode, decode, options) => {
  const file = bytes([0], encode(sample, options)).subarray(1);
  const cloud = decode(file, options);
  expect(cloud.data.buffer).toBe(file.buffer);
  expect(contentOf(cloud).fields).toEqual(contentOf(sample).fields);
});

test.each([encodePcd, encodePly])("%o reports a NaN's payload as lost in text", (encode) => {
  const cloud = fromColumns({ x: { values: Uint32Array.of(0x7fc0_0001), type: "float32" } });
  const losses = [];
  expect(text(encode(cloud, { encoding: "ascii", onLoss: (loss) => losses.push(loss) }))).toMatch(/\nnan\n$/);
  expect(losses).toMatchObject([{ kind: "nan-bits", field: "x" }]);
  expect(() => encode(cloud, { encoding: "ascii", strict: true })).toThrow(refusal("lossy", /"x"/));
});

test.each([encodePcd, encodePly])("%o names the field in a loss, not its columns", (encode) => {
  const cloud = fromColumns({ "a b": { values: Uint32Array.of(0x7fc0_0001, 0x7fc0_0002), type: "float32", count: 2 } });
  const losses = [];
  encode(cloud, { encoding: "ascii", onLoss: (loss) => losses.push(loss) });
  expect(losses).toMatchObject([{ kind: "nan-bits", field: "a b" }]);
});
