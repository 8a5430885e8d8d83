import { expect, test } from "vitest";
import { checkCodec, featuresOf, LawError, laws } from "../../conformance/index.js";
import {
  decodePcd,
  decodePointCloud2,
  encodePcd,
  encodePointCloud2,
  PointfieldError,
  retypeFields,
} from "../../index.js";
import { valuesOf } from "../support/clouds.js";

const wire = { wire: "ros1" };
const reader = (change) => ({ format: "ros1", decode: (file) => change(decodePointCloud2(file, wire)) });
const pcdReader = (decode, more) => ({ format: "pcd", decode, ...more });
const pcdWriter = (encode) => ({ format: "pcd", encode });
const mapFields = (change) => (cloud) => ({ ...cloud, fields: cloud.fields.map((f) => ({ ...f, ...change(f) })) });
const refuse = () => {
  throw new PointfieldError("unsupported", "no");
};

/** Rewrites each value of one DataView type, in the fields that `chosen` picks. */
const mapValues = (type, chosen, change) => (cloud) => {
  const data = cloud.data.slice();
  const view = new DataView(data.buffer);
  for (const field of cloud.fields.filter(chosen)) {
    for (let i = 0; i < cloud.width * cloud.height; i++) {
      const at = Math.floor(i / cloud.width) * cloud.rowStep + (i % cloud.width) * cloud.pointStep + field.offset;
      view[`set${type}`](at, change(view[`get${type}`](at, !cloud.isBigEndian)), !cloud.isBigEndian);
    }
  }
  return { ...cloud, data };
};
const floats = (change) => mapValues("Float32", (f) => f.datatype === 7 && !/^rgba?$/.test(f.name), change);
const quieted = (bits) => ((bits & 0x7f80_0000) === 0x7f80_0000 && bits & 0x7f_ffff ? bits | 0x40_0000 : bits);

test.each([
  ["ignores count", "array", mapFields(() => ({ count: 1 }))],
  ["ignores row_step", "row-padding", (cloud) => ({ ...cloud, rowStep: cloud.width * cloud.pointStep })],
  ["ignores is_bigendian", "big-endian", (cloud) => ({ ...cloud, isBigEndian: false })],
  ["narrows float64", "float64", mapValues("Float64", (f) => f.datatype === 8, Math.fround)],
  ["quiets a colour's NaN", "colour-nan", mapValues("Uint32", (f) => f.name === "rgb" && f.datatype === 7, quieted)],
  [
    "takes int64 through a double",
    "int64",
    mapValues(
      "BigInt64",
      (f) => f.datatype === 9,
      (v) => BigInt(Number(v)),
    ),
  ],
  ["reads int8 as uint8", "int8", mapFields((f) => ({ datatype: f.datatype === 1 ? 2 : f.datatype }))],
  ["drops the sign of zero", "negative-zero", floats((v) => (v === 0 ? 0 : v))],
  ["flushes subnormals", "subnormal", floats((v) => (v !== 0 && Math.abs(v) < 2 ** -126 ? 0 : v))],
  ["zeroes NaN", "nan", floats((v) => (Number.isNaN(v) ? 0 : v))],
  ["trims names", "odd-names", mapFields((f) => ({ name: f.name.trim() }))],
  ["takes the stamp through a double", "stamp", (cloud) => ({ ...cloud, stamp: BigInt(Number(cloud.stamp)) })],
  ["strips the frame's slash", "frame", (cloud) => ({ ...cloud, frameId: cloud.frameId.replace(/^\//, "") })],
])("roundTrip catches a reader that %s, in a tiny cloud with %s", async (_, feature, change) => {
  // Passing a NaN through a number may alter it, which would be a second fault.
  const codec = { ...reader(change), supports: { without: ["nan-payload"] } };
  const error = await laws.roundTrip(codec, { runs: 500 }).catch((error) => error);
  expect(error).toBeInstanceOf(LawError);
  expect(featuresOf(error.cloud)).toContain(feature);
  expect(error.cloud.fields.length).toBeLessThanOrEqual(4);
  expect(error.cloud.width).toBeLessThanOrEqual(3);
});

const KINDS = ["precision", "nan-bits", "field", "type", "shape", "stamp", "frame", "viewpoint"];
const reportAll = (onLoss) => KINDS.map((kind) => onLoss({ kind, message: "perhaps" }));

test.each([
  ["refuses everything", "roundTrip", /^roundTrip: no\n/, pcdWriter(refuse)],
  [
    "takes only the plain cloud",
    "roundTrip",
    /refused 100 clouds/,
    pcdWriter((cloud, options) => (String(valuesOf(cloud).x) === "1,4,7" ? encodePcd(cloud, options) : refuse())),
  ],
  [
    "reports every kind of loss",
    "roundTrip",
    /loss that did not happen/,
    pcdWriter((cloud, options) => reportAll(options.onLoss) && encodePcd(cloud, options)),
  ],
  [
    "drops every field and says so",
    "roundTrip",
    /even a plain cloud/,
    pcdWriter((cloud, options) => {
      for (const { name } of cloud.fields) options.onLoss({ kind: "field", field: name, message: "dropped" });
      return encodePcd({ ...cloud, fields: [] }, options);
    }),
  ],
  ["keeps quiet about NaN bits", "roundTrip", /NaN\(0x/, pcdWriter((c, { encoding }) => encodePcd(c, { encoding }))],
  [
    "rounds in text alone",
    "encodingsAgree",
    /as \w+, "\w+" of point/,
    pcdWriter((cloud, options) => encodePcd(options.encoding === "ascii" ? floats(Math.round)(cloud) : cloud, options)),
  ],
  [
    "widens float32 in silence",
    "conversionsKeepBits",
    /by way of .* is float64, not float32/,
    reader((cloud) => (cloud.fields[0]?.name === "x" ? retypeFields(cloud, { x: "float64" }) : cloud)),
  ],
  [
    "loses a batch's last point",
    "batchesEqualWhole",
    /hold 0 of 1 points/,
    pcdReader(decodePcd, {
      *decodeBatches(file) {
        const cloud = decodePcd(file);
        yield { ...cloud, height: 1, width: Math.max(0, cloud.width * cloud.height - 1) };
      },
    }),
  ],
  [
    "reads a colour as a float",
    "viewAgrees",
    /of "rgba?"/,
    { format: "ros1", readField: (cloud, name) => valuesOf(cloud)[name] },
  ],
  [
    "pads a cut file with zeros",
    "cutOffIsRefused",
    /in silence/,
    pcdReader((file) => decodePcd(Buffer.concat([file, Buffer.alloc(1)])), { encodings: ["binary"] }),
  ],
  [
    "calls every file truncated",
    "cutOffIsRefused",
    /whole file/,
    pcdReader((file, { onWarning }) => {
      onWarning({ code: "truncated", message: "perhaps" });
      return decodePcd(file);
    }),
  ],
  [
    "needs VERSION",
    "spellingsAgree",
    /spelling no-version, no/,
    pcdReader((file) => (Buffer.from(file).includes("VERSION") ? decodePcd(file) : refuse())),
  ],
  ["swaps bytes in place", "inputIsUnchanged", /changed byte/, reader((cloud) => cloud.data.reverse() && cloud)],
  [
    "sorts the caller's fields",
    "inputIsUnchanged",
    /changed the cloud/,
    { encode: (cloud) => cloud.fields.sort((a, b) => a.offset - b.offset) && encodePointCloud2(cloud, wire) },
  ],
])("a codec that %s breaks %s", async (_, law, message, codec) => {
  const expected = expect.objectContaining({ name: "LawError", law, message: expect.stringMatching(message) });
  await expect(laws[law](codec)).rejects.toThrow(expected);
});

test("a fault outside what a codec claims breaks no law", async () => {
  const codec = reader((cloud) => ({ ...cloud, isBigEndian: false }));
  expect(await checkCodec({ ...codec, supports: { without: ["big-endian"] } }, { runs: 10 })).toContain("roundTrip");
});

test("strict refuses even a reported loss", async () => {
  const codec = { format: "ros1", supports: { features: ["viewpoint"] } };
  await expect(laws.roundTrip(codec, { strict: true })).rejects.toThrow(/reported a loss.*viewpoint/);
});

test("an error shows the shrunk cloud, and its seed repeats it", async () => {
  const codec = { ...reader(floats((v) => v + 0)), supports: { features: ["negative-zero"] } };
  const error = await checkCodec(codec, { seed: 7 }).catch((error) => error);
  expect(error.message).toMatchInlineSnapshot(`
    "roundTrip: "x" of point 0 is 0, not -0
      encoding: ros1
      features: float32, negative-zero
      cloud: 1 × 1, point step 4, row step 4
        "x" float32 at 0: -0
      seed: 7"
  `);
  expect(Object.values(valuesOf(error.cloud)).flat()).toContain(-0);
  await expect(checkCodec(codec, { seed: error.seed })).rejects.toThrow(error.message);
});
