import { readdirSync, readFileSync } from "node:fs";
import { decode, encode } from "fast-png";
import { expect, test } from "vitest";
import { convert, writeRecording } from "../../../../node.js";
import { cloudOf } from "../../../support/bags.js";
import { python, refusal, scratch, testWithPython } from "../../../support/tools.js";

const header = { seq: 0, stamp: { sec: 1, nsec: 0 }, frame_id: "camera" };
const bytesOf = (array) => [...new Uint8Array(array.buffer)];

/** Two pixels wide, with a byte of padding after each row. */
const raw = (encoding, rows, is_bigendian = 0) => ({
  ...{ header, encoding, is_bigendian, width: 2, height: rows.length, step: rows[0].length + 1 },
  data: rows.flatMap((row) => [...row, 99]),
});
const compressed = (format, data) => ({ header, format, data });

async function record(at, messages) {
  const type = `sensor_msgs/${"format" in messages[0] ? "Compressed" : ""}Image`;
  await writeRecording(
    at("a.bag"),
    messages.map((message) => ({ topic: "/cam/image", type, message, logTime: 1n })),
  );
  return at("a.bag");
}

// biome-ignore format: a case on each line
const RAW = [
  [raw("rgb8", [[1, 2, 3, 4, 5, 6], [7, 8, 9, 10, 11, 12]]), [[[1, 2, 3], [4, 5, 6]], [[7, 8, 9], [10, 11, 12]]]],
  [raw("bgr8", [[1, 2, 3, 4, 5, 6]]), [[[3, 2, 1], [6, 5, 4]]]],
  [raw("bgra8", [[1, 2, 3, 4, 5, 6, 7, 8]]), [[[3, 2, 1, 4], [7, 6, 5, 8]]]],
  [raw("mono8", [[1, 2], [3, 4]]), [[1, 2], [3, 4]]],
  [raw("bayer_rggb8", [[1, 2], [3, 4]]), [[1, 2], [3, 4]]],
  [raw("16UC1", [[1, 2, 3, 4], [5, 0, 255, 255]]), [[513, 1027], [5, 65535]]],
  [raw("mono16", [[1, 2, 3, 4]], 1), [[258, 772]]],
  [raw("bgr16", [[1, 0, 2, 0, 3, 1, 4, 0, 5, 0, 6, 0]]), [[[259, 2, 1], [6, 5, 4]]]],
  [raw("32FC1", [bytesOf(Float32Array.of(1.2344, Number.NaN)), bytesOf(Float32Array.of(70, 65))]), [[1234, 0], [0, 65000]]],
  [raw("yuv422", [[128, 16, 128, 235], [90, 81, 240, 81]]), [[[0, 0, 0], [255, 255, 255]], [[254, 0, 0], [254, 0, 0]]]],
  [raw("yuyv", [[81, 90, 81, 240]]), [[[254, 0, 0], [254, 0, 0]]]],
];

testWithPython("open3d")("Open3D reads each encoding's PNG to the image's pixels", async () => {
  const at = scratch();
  const images = RAW.map(([image]) => image);
  const { files, losses } = await convert(await record(at, images), at("out/"));
  expect([files, losses.map(({ kind }) => kind)]).toEqual([
    RAW.length,
    ["stamp", "precision", "precision", "precision"],
  ]);
  const script = `
import json, sys, numpy, open3d
print(json.dumps([numpy.asarray(open3d.io.read_image(path)).tolist() for path in sys.argv[1:]]))`;
  const paths = readdirSync(at("out")).map((name) => at(`out/${name}`));
  expect(python(script, ...paths)).toEqual(RAW.map(([, pixels]) => pixels));
});

const JPEG = [0xff, 0xd8, 0xff, 0xe0, 1, 2, 3];

test("JPEG files are written as stored, under the names that the dry run gives", async () => {
  const at = scratch();
  const images = [0, 1, 2, 3, 4].map((i) => compressed(i ? "" : "rgb8; jpeg compressed bgr8", [...JPEG, i]));
  const input = await record(at, images);
  const options = { every: 2, shard: { index: 0, count: 2 } };
  const { plan } = await convert(input, at("out/"), { ...options, dryRun: true });
  expect(plan.topics).toMatchObject([{ messages: 2, as: "images" }]);
  await convert(input, at("out/"), options);
  expect(readdirSync(at("out"))).toEqual(["cam-image_000000.jpg", "cam-image_000002.jpg"]);
  expect(plan.outputs).toEqual(readdirSync(at("out")));
  expect([...readFileSync(at("out/cam-image_000002.jpg"))]).toEqual([...JPEG, 2]);
  await expect(convert(input, at("a.png"), { index: 0 })).rejects.toThrow(refusal("unsupported", /never as png/));
  await expect(convert(input, at("a.png"))).rejects.toThrow(refusal("bad-argument", /5 images: choose an `index`/));
  await expect(convert(input, at("b/"), { strict: true })).rejects.toThrow(refusal("lossy", /stamp/));
});

test("compressedDepth becomes a PNG of millimetres", async () => {
  const at = scratch();
  const start = bytesOf(Float32Array.of(0, 12, -1));
  const png = encode({ width: 3, height: 1, channels: 1, depth: 16, data: Uint16Array.of(0, 5, 3) });
  // One zero, two others: +5 is zigzag 10, in the nibbles A and 1, and -2 is 3.
  const rvl = bytesOf(Uint32Array.of(3, 1, 0x12a1_3000));
  const images = ["16UC1", "32FC1"].flatMap((encoding) => [
    compressed(`${encoding}; compressedDepth`, [...start, ...png]),
    compressed(`${encoding}; compressedDepth rvl`, [...start, ...rvl]),
  ]);
  await convert(await record(at, images), at("out/"));
  const read = readdirSync(at("out")).map((name) => [...decode(readFileSync(at(`out/${name}`))).data].join());
  expect(read).toEqual(["0,5,3", "0,5,3", "0,2000,3000", "0,2000,3000"]);
});

test.for([
  [{ ...raw("mono8", [[1, 2]]), height: 2 }, "truncated", /message 0 of "\/cam\/image": 2 × 2 pixels of mono8 need/],
  [{ ...raw("mono8", [[1, 2]]), height: 0 }, "bad-data", /2 × 0 pixels/],
  [compressed("jpeg", []), "bad-data", /no JPEG/],
  [
    compressed("16UC1; compressedDepth rvl", bytesOf(Uint32Array.of(0, 0, 0, 1, 1, 0x7700_0000))),
    "corrupt",
    /more than/,
  ],
])("a damaged image is an error, or is skipped: %#", async ([image, code, message]) => {
  const at = scratch();
  const input = await record(at, [image, "format" in image ? compressed("jpeg", JPEG) : RAW[0][0]]);
  await expect(convert(input, at("out/"))).rejects.toThrow(refusal(code, message));
  await convert(input, at("out/"), { skipDamaged: true });
  expect(readdirSync(at("out"))).toEqual([expect.stringMatching(/^cam-image_000001\./)]);
});

test("an unknown encoding is named", async () => {
  const at = scratch();
  const input = await record(at, [raw("nv21", [[1, 2]])]);
  await expect(convert(input, at("out/"))).rejects.toThrow(refusal("unsupported", /"nv21", not one of mono8/));
});

test("a depth image gives clouds, unless its messages are asked for", async () => {
  const at = scratch();
  const input = await record(at, [raw("16UC1", [[1, 2, 3, 4]])]);
  await convert(input, at("out/"), { intrinsics: { fx: 1, fy: 1, cx: 0, cy: 0 } });
  expect(readdirSync(at("out"))).toEqual(["cam-image_000000.pcd"]);
  await convert(input, at("a.png"), { asMessages: true });
  expect([...decode(readFileSync(at("a.png"))).data]).toEqual([513, 1027]);
});

test("a pattern takes its images, and says which it leaves out beside clouds", async () => {
  const at = scratch();
  await writeRecording(at("a.bag"), [
    { topic: "/cam/image", type: "sensor_msgs/Image", message: RAW[0][0], logTime: 1n },
    { topic: "/cam/note", type: "std_msgs/String", message: { data: "a" }, logTime: 1n },
    { topic: "/points", cloud: cloudOf([1]), logTime: 1n },
  ]);
  await convert(at("a.bag"), at("images/"), { topic: "/cam/*" });
  expect(readdirSync(at("images"))).toEqual(["cam-image_000000.png"]);
  const warnings = [];
  await convert(at("a.bag"), at("clouds/"), { topic: "*", onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/"\/cam\/image" gives no clouds.*`asMessages`/)]);
});

test("a dry run looks past a damaged first image for the names of the files", async () => {
  const at = scratch();
  const input = await record(at, [compressed("jpeg", []), compressed("jpeg", JPEG)]);
  const { plan } = await convert(input, at("out/"), { skipDamaged: true, dryRun: true });
  expect(plan.outputs).toContain("cam-image_000001.jpg");
});

test("a later recording whose topic is no image is refused", async () => {
  const at = scratch();
  const images = await record(at, [RAW[0][0]]);
  await writeRecording(at("b.bag"), [
    { topic: "/cam/image", type: "std_msgs/Bool", message: { data: true }, logTime: 1n },
  ]);
  await expect(convert([images, at("b.bag")], at("out/"), { topic: "/cam/image" })).rejects.toThrow(
    refusal("unsupported", /"std_msgs\/Bool", which is no image/),
  );
});

test.each([
  ["png", 1],
  [undefined, 0],
])("JPEG files where `to` is %s give %i warning", async (to, count) => {
  const [at, warnings] = [scratch(), []];
  const input = await record(at, [compressed("jpeg", JPEG), compressed("jpeg", JPEG)]);
  const { files } = await convert(input, at("out/"), { to, onWarning: ({ message }) => warnings.push(message) });
  expect(files).toBe(2);
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/written as they are stored/)));
});

test("`fields` is refused for images", async () => {
  const at = scratch();
  await expect(convert(await record(at, [RAW[0][0]]), at("out/"), { fields: ["x"] })).rejects.toThrow(
    refusal("bad-argument", /`fields` has no effect/),
  );
});
