import { readFileSync, writeFileSync } from "node:fs";
import { encode } from "fast-png";
import { describe, expect, test } from "vitest";
import {
  column,
  decodePcd,
  fromDepthImage,
  fromHeightMap,
  memorySink,
  openRecording,
  parseIntrinsics,
  readCloud,
  writeRecording,
} from "../../../index.js";
import { pointfield, python, refusal, scratch, testWithPython, toArray } from "../../support/tools.js";
import { header, recordingOf } from "./recordings.js";

const camera = { fx: 2, fy: 4, cx: 1, cy: 0 };
const image = { width: 2, height: 2, encoding: "16UC1", data: Uint16Array.of(1000, 0, 2000, 4000) };
const xyz = (cloud) => ["x", "y", "z"].map((name) => [...column(cloud, name)]);
const EXPECTED = [
  [-0.5, NaN, -1, 0],
  [0, NaN, 0.5, 1],
  [1, NaN, 2, 4],
];

describe("fromDepthImage", () => {
  test.each([
    ["millimetres", {}],
    [
      "padded big-endian rows",
      { encoding: "mono16", is_bigendian: 1, step: 5, data: [3, 232, 0, 0, 9, 7, 208, 15, 160, 9] },
    ],
    ["a step in pixels", { step: 2 }],
    ...[NaN, Infinity, -Infinity, -1].map((none) => [
      `metres with ${none}`,
      { encoding: "32FC1", data: Float32Array.of(1, none, 2, 4) },
    ]),
  ])("reads %s", (_, changes) => {
    const cloud = fromDepthImage({ ...image, ...changes }, camera);
    expect([cloud.width, cloud.height, xyz(cloud)]).toEqual([2, 2, EXPECTED]);
  });

  test("prefers P to K, and follows binning and the region of interest", () => {
    const roi = { x_offset: 10, y_offset: 20, width: 4, height: 4 };
    const info = {
      k: [9, 0, 9, 0, 9, 9, 0, 0, 1],
      p: [4, 0, 12, 0, 0, 8, 20, 0, 0, 0, 1, 0],
      binning_x: 2,
      binning_y: 2,
      roi,
    };
    expect(xyz(fromDepthImage(image, info))).toEqual(EXPECTED);
  });

  test("refuses what does not fit", () => {
    expect(() => fromDepthImage({ ...image, height: 3 }, camera)).toThrow(refusal("truncated", /need 12 bytes/));
    expect(() => fromDepthImage({ ...image, encoding: "rgb8" }, camera)).toThrow(refusal("unsupported", /rgb8/));
    expect(() => fromDepthImage(image, { ...camera, width: 640 })).toThrow(refusal("bad-argument", /for 640 × 2/));
    expect(() => fromDepthImage(image, { K: Array(9).fill(0) })).toThrow(refusal("bad-data", /not calibrated/));
    expect(() => fromDepthImage(image, camera, { stride: 0 })).toThrow(refusal("bad-argument", /stride/));
  });
});

test("a height map's first row is furthest along y", () => {
  const options = { cellSize: 0.5, heightScale: 2, noData: -9, origin: { x: 10, y: 20, z: 1 } };
  const cloud = fromHeightMap({ width: 2, height: 2, values: [0, -9, 2, 4] }, options);
  expect(xyz(cloud)).toEqual([
    [10, NaN, 10, 10.5],
    [20.5, NaN, 20, 20],
    [1, NaN, 2, 3],
  ]);
});

describe("parseIntrinsics", () => {
  const matrix = "\n  rows: 3\n  cols: 3\n  data: [2., 0, 1e+00,\n    0, 4, 0, 0, 0, 1]\n";
  const json = '{"width": 2, "height": 3, "intrinsic_matrix": [2, 0, 0, 0, 4, 0, 1, 0, 1]}';
  test.each([
    ["Open3D's", json],
    ["Open3D's with a pose", `{"intrinsic": ${json}}`],
    ["UTF-16", Buffer.from(`\ufeff${json}`, "utf16le")],
    ["ROS's", `image_width: 2\r\nimage_height: 3\rcamera_matrix:${matrix}`],
    ["OpenCV's", `%YAML:1.0\n---\nimage_width: 2\nimage_height: 3\ncamera_matrix: !!opencv-matrix${matrix}`],
    ["a printed CameraInfo", "width: 2\nheight: 3\nK: [2, 0, 1, 0, 4, 0, 0, 0, 1]\n---\nwidth: 9\n"],
  ])("reads %s", async (_, text) => {
    expect(await parseIntrinsics(text)).toEqual({ ...camera, width: 2, height: 3 });
  });

  test.each([
    ["", /no intrinsic_matrix/],
    ["K: [1, 2", /neither JSON nor YAML.*line 1/],
    ["K: [1, 2]", /9 numbers/],
    ['{"intrinsic_matrix": [2, 0, 1, 0, 4, 0, 0, 0, 1]}', /column by column/],
  ])("refuses %j", (text, message) => expect(parseIntrinsics(text)).rejects.toThrow(refusal("bad-data", message)));
});

describe("in a recording", () => {
  const entry = (topic, type, seconds, frame, message) => ({
    topic,
    type: `sensor_msgs/${type}`,
    logTime: BigInt(Math.round(seconds * 1e9)),
    message: { header: header(frame, seconds), width: 2, height: 2, ...message },
  });
  const picture = (topic, seconds, encoding, data) =>
    entry(topic, "Image", seconds, "eye", { encoding, is_bigendian: 0, step: data.length / 2, data });
  const depth = (seconds) => picture("/depth/image", seconds, "16UC1", new Uint8Array(image.data.buffer));
  const info = (topic, seconds, fx, frame = "eye") =>
    entry(topic, "CameraInfo", seconds, frame, {
      distortion_model: "",
      d: [],
      k: [fx, 0, 1, 0, 4, 0, 0, 0, 1],
      r: Array(9).fill(0),
      p: Array(12).fill(0),
      binning_x: 0,
      binning_y: 0,
      roi: { x_offset: 0, y_offset: 0, width: 0, height: 0, do_rectify: false },
    });
  const firstXs = async (entries, query) =>
    (await toArray((await recordingOf(entries)).clouds(query))).map((cloud) => column(cloud, "x")[0]);

  test("each image takes the CameraInfo of its stamp, or else the latest", async () => {
    const late = { ...info("/depth/camera_info", 20, 4), logTime: 20_100_000_000n };
    const entries = [
      info("/depth/camera_info", 1, 2),
      info("/rgb/camera_info", 1, 8),
      depth(10),
      depth(20),
      late,
      depth(30),
    ];
    expect(await firstXs(entries)).toEqual([-0.5, -0.25, -0.25]);
    expect(await firstXs(entries, { index: 2 })).toEqual([-0.25]);
    expect(await firstXs(entries, { index: 0, cameraInfo: "rgb/camera_info" })).toEqual([-0.125]);
  });

  test("a CameraInfo elsewhere is paired by its frame, and never guessed", async () => {
    const other = info("/rgb/camera_info", 1, 8, "other");
    expect(await firstXs([other, info("/info", 1, 2), depth(2)])).toEqual([-0.5]);
    await expect(firstXs([other, depth(2)])).rejects.toThrow(/`cameraInfo`:\n {2}\/rgb\/camera_info/);
    await expect(firstXs([depth(2)])).rejects.toThrow(/`intrinsics`/);
    expect(await firstXs([depth(2)], { intrinsics: camera })).toEqual([-0.5]);
  });

  test("a topic whose first chunk is damaged still gives its other clouds", async () => {
    const filler = picture("/rgb", 1.5, "rgb8", new Uint8Array(2 ** 20));
    const sink = memorySink("a.mcap");
    await writeRecording(sink, [depth(1), filler, depth(2)], { compression: "none" });
    const bytes = sink.bytes();
    bytes[2 ** 19] ^= 1;
    const recording = await openRecording(bytes);
    const clouds = await toArray(recording.clouds({ intrinsics: camera, skipDamaged: true }));
    expect(clouds.map(({ stamp }) => stamp)).toEqual([2_000_000_000n]);
    await expect(recording.cloud({ intrinsics: camera })).rejects.toThrow(refusal("corrupt", /chunk at byte/));
  });

  test("colour comes from the nearest image, and gives no clouds itself", async () => {
    const colour = (seconds, red) =>
      picture(
        "/rgb",
        seconds,
        "bgr8",
        Uint8Array.from({ length: 12 }, (_, i) => (i % 3 === 2 ? red : i)),
      );
    const recording = await recordingOf([colour(1.9, 1), depth(2), colour(2.01, 0x90), depth(5)]);
    expect(recording.topics.map((topic) => topic.givesClouds)).toEqual([true, false]);
    const query = { intrinsics: camera, colorTopic: "/rgb" };
    expect([...column(await recording.cloud(query), "rgb")]).toEqual([0xff900100, 0xff900403, 0xff900706, 0xff900a09]);
    await expect(recording.cloud({ ...query, index: 1 })).rejects.toThrow(/no image within 1 s of 5.0/);
  });
});

describe("a PNG", () => {
  const file = encode({ width: 2, height: 2, depth: 16, channels: 1, data: image.data });

  test("is a depth image or a height map", async () => {
    expect(xyz(await readCloud(file, { intrinsics: camera, batchBytes: 7 }))).toEqual(EXPECTED);
    expect(xyz(await readCloud(file, { cellSize: 2 }))).toEqual([
      [0, 2, 0, 2],
      [2, 2, 0, 0],
      [1, 0, 2, 4],
    ]);
  });

  test("is refused without a camera, in 8 bits, damaged, or as an output", async () => {
    await expect(readCloud(file)).rejects.toThrow(refusal("bad-argument", /`intrinsics`/));
    await expect(readCloud(encode({ width: 1, height: 1, data: new Uint8Array(4) }))).rejects.toThrow(/8-bit RGBA/);
    await expect(readCloud(file.with(48, file[48] ^ 1), { cellSize: 1 })).rejects.toThrow(
      refusal("corrupt", /damaged/),
    );
  });

  test("the depth flags warn on a file that is no image", () => {
    const path = scratch();
    writeFileSync(path("a.png"), file);
    expect(pointfield("convert", path("a.png"), path("a.pcd"), "--cell-size", "1").stderr).toBe("");
    expect(pointfield("info", path("a.pcd"), "--stride", "2").stderr).toMatch(/--stride has no effect on a pcd file/);
  });

  testWithPython("open3d")("gives Open3D's points with a scale, a truncation and a stride", () => {
    const path = scratch();
    const expected = python(
      `import json, sys, numpy as np, open3d as o
depth = np.random.default_rng(1).integers(0, 30000, (23, 31)).astype("uint16")
depth[depth < 3000] = 0
depth[0, 0] = 20000
camera = o.camera.PinholeCameraIntrinsic(31, 23, 40.5, 38.25, 14.2, 12.7)
o.io.write_image(sys.argv[1], o.geometry.Image(depth))
o.io.write_pinhole_camera_intrinsic(sys.argv[2], camera)
cloud = o.geometry.PointCloud.create_from_depth_image(o.geometry.Image(depth), camera, depth_scale=5000, depth_trunc=4, stride=3)
print(json.dumps(np.asarray(cloud.points).T.tolist()))`,
      path("a.png"),
      path("a.json"),
    );
    const flags = "--depth-scale 5000 --max-depth 4 --stride 3 --drop-nan".split(" ");
    expect(pointfield("convert", path("a.png"), path("a.pcd"), "--intrinsics", path("a.json"), ...flags).status).toBe(
      0,
    );
    expect(expected[0].length).toBeGreaterThan(30);
    expect(xyz(decodePcd(readFileSync(path("a.pcd"))))).toEqual(
      expected.map((axis) => axis.map((value) => expect.closeTo(value, 5))),
    );
  });
});
