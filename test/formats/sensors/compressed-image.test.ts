import { readdirSync, readFileSync } from "node:fs";
import { encode } from "fast-png";
import { describe, expect, test } from "vitest";
import {
  check,
  column,
  convert,
  decompressImage,
  fromDepthImage,
  generateTypes,
  openRecording,
  readCloud,
  writeRecording,
} from "../../../node.js";
import { cloudOf } from "../../support/bags.js";
import { cameraEntries, compressedDepth, DEPTHS, imageEntry, infoEntry, jpegOf, pngOf } from "../../support/images.js";
import { refusal, scratch, toArray } from "../../support/tools.js";
import { recordingOf, stored } from "./recordings.js";

const DEPTH = "/depth/image/compressedDepth";
const COLOUR = "/rgb/image/compressed";
const intrinsics = { fx: 1, fy: 1, cx: 0, cy: 0 };
const MILLIMETRES = [NaN, Math.fround(0.005), Math.fround(0.003)];
const ORANGE = jpegOf(3, 1, () => [200, 101, 0]);
const depthsOf = (cloud) => [...column(cloud, "z")];

/** Where a marker first stands in a JPEG. */
const placeOf = (jpeg, marker) => jpeg.indexOf(Buffer.of(0xff, marker));

function withoutSegment(jpeg, marker) {
  const at = placeOf(jpeg, marker);
  return Buffer.concat([jpeg.subarray(0, at), jpeg.subarray(at + 2 + jpeg.readUInt16BE(at + 2))]);
}

function patched(bytes, at, values) {
  const copy = Buffer.from(bytes);
  copy.set(values, at);
  return copy;
}

describe("decompressImage", () => {
  test.for([
    [compressedDepth("16UC1", "png", [NaN, NaN]), MILLIMETRES],
    [compressedDepth("16UC1", "rvl"), MILLIMETRES],
    [{ ...compressedDepth("16UC1", "png"), format: "16UC1; compressedDepth" }, MILLIMETRES],
    [
      { ...compressedDepth("16UC1", "rvl"), data: patched(compressedDepth("16UC1", "rvl").data, 0, [255, 216, 255]) },
      MILLIMETRES,
    ],
    [compressedDepth("32FC1", "png"), [NaN, 2, 3]],
    [compressedDepth("32FC1", "rvl"), [NaN, 2, 3]],
    ...["16UC1; png compressed ", "mono16; png compressed ", "16UC1; compressedDepth png", "png", ""].map((format) => [
      { format, data: pngOf(3, 1, DEPTHS).toString("base64") },
      MILLIMETRES,
    ]),
  ])("gives the depths, and they make a topic of clouds: %#", async ([message, depths]) => {
    const cloud = fromDepthImage(await decompressImage({ ...message, header: { frame_id: "eye" } }), intrinsics);
    expect([cloud.frameId, depthsOf(cloud)]).toEqual(["eye", depths]);
    const entry = imageEntry(DEPTH, { ...message, data: Buffer.from(message.data, "base64") });
    expect(depthsOf(await (await recordingOf([entry])).cloud({ intrinsics }))).toEqual(depths);
  });

  const thrice = (Type, pixel) => pngOf(3, pixel.length, Type.of(...pixel, ...pixel, ...pixel));
  const palette = [
    [9, 9, 9],
    [200, 101, 0],
  ];
  const indexed = encode({ width: 3, height: 1, channels: 1, depth: 8, data: Uint8Array.of(1, 1, 1), palette });
  test.for([
    ["rgb8; jpeg compressed bgr8", ORANGE, 0xc86500],
    ["bgr8; jpeg compressed bgr8", ORANGE, 0xc86500],
    ["jpeg", ORANGE, 0xc86500],
    ["png", ORANGE, 0xc86500],
    ["rgb8; jpeg compressed rgb8", ORANGE, 0x0065c8],
    ["mjpeg", withoutSegment(ORANGE, 0xc4), 0xc86500],
    ["jpeg", Buffer.concat([ORANGE, Buffer.alloc(9)]), 0xc86500],
    ["bgr8; png compressed bgr8", thrice(Uint8Array, [200, 101, 0]), 0xc86500],
    ["rgba8; png compressed bgra8", thrice(Uint8Array, [200, 101, 0, 7]), 0xc86500],
    ["rgb16; png compressed bgr16", thrice(Uint16Array, [0xc801, 0x6502, 3]), 0xc86500],
    ["mono8; png compressed ", thrice(Uint8Array, [0x42]), 0x424242],
    ["png", indexed, 0xc86500],
  ])("gives the colour of %j", async ([format, data, rgb]) => {
    const [depth, color] = await Promise.all(
      [compressedDepth("16UC1", "rvl"), { format, data }].map((each) => decompressImage(each)),
    );
    expect([...column(fromDepthImage(depth, intrinsics, { color }), "rgb")]).toEqual(Array(3).fill(0xff000000 + rgb));
  });

  test("takes a JPEG's samples as RGB where its Adobe segment says so", async () => {
    const adobe = Buffer.from("\xff\xd8\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0", "latin1");
    const data = Buffer.concat([adobe, withoutSegment(ORANGE, 0xe0).subarray(2)]);
    // These are orange's Y, Cb and Cr.
    const wanted = [119, 61, 186];
    expect([...(await decompressImage({ format: "jpeg", data })).data.subarray(0, 3)]).toEqual(wanted);
  });

  test("leaves a Bayer mosaic what it is", async () => {
    const message = { format: "bayer_rggb8; png compressed ", data: thrice(Uint8Array, [1]) };
    expect(await decompressImage(message)).toMatchObject({ encoding: "bayer_rggb8", step: 3 });
  });

  const frame = placeOf(ORANGE, 0xc0);
  const noise = jpegOf(16, 16, (i) => [(i * i) % 251, i, 0]);
  const rvl = compressedDepth("16UC1", "rvl");
  test.for([
    ["16UC1; jpeg compressed ", ORANGE, "unsupported", /JPEG has not kept its depths; record .* compressedDepth/],
    ["16UC1; png compressed ", pngOf(1, 1, Uint8Array.of(1)), "unsupported", /8-bit grey, but depths/],
    ["32FC1; compressedDepth", pngOf(3, 1, DEPTHS), "bad-header", /lacks the header/],
    ["32FC1; compressedDepth", compressedDepth("32FC1", "png", [0, 0]).data, "bad-header", /A is 0/],
    [rvl.format, rvl.data.subarray(0, 20), "truncated", /RVL data/],
    [rvl.format, patched(rvl.data, 12, [0, 0, 0, 0x7f]), "limit", /maxDecompressedBytes/],
    [rvl.format, [], "bad-data", /no data/],
    ["h264", [0, 0, 0, 1], "unsupported", /"h264", and its data is no JPEG or PNG/],
    ["png", pngOf(1, 2, Uint8Array.of(1, 2)), "unsupported", /8-bit grey and alpha/],
    ["jpeg", noise.subarray(0, -40), "truncated", /before its end marker/],
    ["jpeg", Buffer.concat([noise.subarray(0, -40), noise.subarray(-2)]), "corrupt", /JPEG is damaged/],
    ["jpeg", withoutSegment(ORANGE, 0xdb), "corrupt", /table or component is missing/],
    ["jpeg", patched(ORANGE, frame + 1, [0xc9]), "unsupported", /arithmetically/],
    ["jpeg", patched(ORANGE, frame + 4, [12]), "unsupported", /of 12 bits/],
    ["jpeg", patched(ORANGE, frame + 5, [16, 0, 16, 0]), "truncated", /cannot hold 4096 × 4096/],
    ["jpeg", Buffer.concat([patched(ORANGE, frame + 5, [32, 0, 32, 0]), Buffer.alloc(2 ** 17)]), "limit", /50 million/],
  ])("refuses %j: %#", async ([format, data, code, message]) => {
    await expect(decompressImage({ format, data })).rejects.toThrow(refusal(code, message));
  });

  test.for([
    [{ format: "jpeg", data: ORANGE }, 9],
    [{ format: "png", data: thrice(Uint8Array, [1, 2, 3, 4]) }, 12],
    [compressedDepth("16UC1", "rvl"), 6],
    [compressedDepth("32FC1", "png"), 12],
  ])("holds an image to the limit: %#", async ([message, size]) => {
    const within = (maxDecompressedBytes) => decompressImage(message, { limits: { maxDecompressedBytes } });
    expect((await within(size)).data).toHaveLength(size);
    await expect(within(size - 1)).rejects.toThrow(refusal("limit", /size of the image/));
  });
});

describe("in a recording", () => {
  test("depth takes the CameraInfo above its transport's name, and compressed colour", async () => {
    const recording = await recordingOf([infoEntry("/rgb/camera_info", 2), ...cameraEntries()]);
    expect(recording.topics.filter((each) => each.givesClouds).map((each) => each.topic)).toEqual([DEPTH]);
    const cloud = await recording.cloud({ colorTopic: COLOUR });
    expect([...column(cloud, "x")]).toEqual([NaN, 2, 6]);
    expect(column(cloud, "rgb")[1]).toBe(0xffc86500);
  });

  test("JSON messages are read too", async () => {
    const json = JSON.stringify({ format: "png", data: pngOf(3, 1, DEPTHS).toString("base64") });
    const recording = await recordingOf([stored("sensor_msgs/CompressedImage", "json", Buffer.from(json))]);
    expect(depthsOf(await recording.cloud({ intrinsics }))).toEqual(MILLIMETRES);
  });

  test("depth that went through JPEG gives no clouds, and the error says why", async () => {
    const recording = await recordingOf([imageEntry("/d", { format: "16UC1; jpeg compressed ", data: ORANGE })]);
    expect(recording.topics[0].givesClouds).toBe(false);
    await expect(recording.cloud({ topic: "/d" })).rejects.toThrow(refusal("unsupported", /not kept its depths/));
  });

  test("a damaged image is named, can be skipped, and fails the check", async () => {
    const at = scratch();
    const cut = imageEntry(DEPTH, { format: "16UC1; compressedDepth", data: Uint8Array.of(1) }, 1n);
    const colour = imageEntry("/cut", { format: "jpeg", data: ORANGE.subarray(0, -2) });
    await writeRecording(at("a.mcap"), [cut, ...cameraEntries(), colour]);
    const recording = await openRecording(at("a.mcap"));
    await expect(recording.cloud()).rejects.toThrow(refusal("truncated", /message 0 of .* header of compressedDepth/));
    await expect(recording.cloud({ index: 1, colorTopic: "/cut" })).rejects.toThrow(/colour of "\/cut" at 1\.0/);
    expect(await toArray(recording.clouds({ skipDamaged: true }))).toHaveLength(1);
    expect(await check(at("a.mcap"))).toMatchObject({ valid: false, points: 3 });
  });
});

describe("a conversion", () => {
  const points = { topic: "/depth/points", logTime: 1_000_000_000n, cloud: cloudOf([7]) };
  async function converted(output, options, entries = cameraEntries()) {
    const at = scratch();
    const warnings = [];
    await writeRecording(at("in.mcap"), entries);
    await convert(at("in.mcap"), at(output), { ...options, onWarning: ({ message }) => warnings.push(message) });
    return { path: at(output), warnings };
  }

  test.for([
    [{}, ".png"],
    [{ to: "pcd" }, ".pcd"],
    [{ asClouds: true }, ".pcd"],
    [{ colorTopic: COLOUR }, ".pcd"],
    [{ dropNan: true }, ".pcd"],
  ])("to a folder with %j gives %s files", async ([options, extension]) => {
    const { path, warnings } = await converted("out/", { topic: DEPTH, ...options });
    expect(readdirSync(path)).toEqual([`depth-image-compressedDepth_000000${extension}`]);
    expect(warnings).toEqual([]);
  });

  test("to a table gives messages, and points on request", async () => {
    const headOf = async (options) =>
      readFileSync((await converted("a.csv", { topic: DEPTH, ...options })).path, "utf8");
    expect(await headOf({ fields: ["format"] })).toMatch(/format\n.*32FC1; compressedDepth png/);
    expect(await headOf({ asClouds: true })).toMatch(/x,y,z/);
  });

  test("to one PNG gives the depths, and no picture", async () => {
    const { path } = await converted("a.png", { topic: DEPTH });
    expect(depthsOf(await readCloud(path, { intrinsics }))).toEqual([NaN, 2, 3]);
  });

  test("takes other clouds first, with no topic or with a pattern", async () => {
    const entries = [...cameraEntries(), points];
    expect((await readCloud((await converted("a.pcd", {}, entries)).path)).width).toBe(1);
    const { path, warnings } = await converted("out/", { topic: "/depth/*" }, entries);
    expect(readdirSync(path)).toEqual(["depth-points_000000.pcd"]);
    expect(warnings).toEqual([expect.stringMatching(/compressedDepth" gives clouds here only if it is named/)]);
  });

  test.for([
    [{}, "CompressedImage"],
    [{ asClouds: true }, "CompressedImage"],
    [{ topic: [DEPTH, points.topic], dropNan: true }, "CompressedImage"],
    [{ topic: DEPTH, asClouds: true }, "PointCloud2"],
    [{ topic: DEPTH, dropNan: true }, "PointCloud2"],
    [{ stride: 1 }, "PointCloud2"],
  ])("to a recording with %j gives a %s", async ([options, type]) => {
    const { path } = await converted("out.mcap", options, [...cameraEntries(), points]);
    expect((await openRecording(path)).topics.find(({ topic }) => topic === DEPTH).type).toBe(
      `sensor_msgs/msg/${type}`,
    );
  });

  test("to types needs no camera", async () => {
    const { path } = await converted("out.mcap", { topic: DEPTH });
    expect(await generateTypes(path)).toMatch(/CompressedImage/);
  });
});
