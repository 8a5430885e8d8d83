import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  check,
  encodePcd,
  encodePointCloud2,
  fromColumns,
  memorySink,
  retypeFields,
  writeRecording,
} from "../../../node.js";
import { bagOfClouds, buildBag, cloudOf } from "../../support/bags.js";
import { pointfield, scratch } from "../../support/tools.js";

const GOOD = cloudOf([1, 2], { frameId: "map" });
const codes = async (input) => (await check(input)).findings.map(({ severity, code }) => `${severity} ${code}`);

test.each([
  [[], GOOD],
  [["warning coordinates"], retypeFields(GOOD, { x: "float64" })],
  [
    ["warning coordinates"],
    fromColumns({ X: Float32Array.of(1), Y: Float32Array.of(1), Z: Float32Array.of(1) }, { frameId: "map" }),
  ],
  [["warning datatype"], retypeFields(GOOD, { ring: "uint64" })],
  [["warning is-dense"], { ...cloudOf([1, Number.NaN], { frameId: "map" }), isDense: true }],
])("finds %j in a cloud, a file and a recording alike", async (expected, cloud) => {
  for (const input of [cloud, encodePcd(cloud), bagOfClouds([cloud])]) expect(await codes(input)).toEqual(expected);
});

test("finds what only a message can get wrong, once for each topic", async () => {
  const data = encodePointCloud2(
    { ...GOOD, frameId: "", fields: [...GOOD.fields, { ...GOOD.fields[0], name: "w" }] },
    { wire: "ros1" },
  );
  data.fill(0, data.length - 37, data.length - 33);
  const result = await check(buildBag([{ topic: "/a" }], [[1n, 2n].map((time) => ({ conn: 0, time, data }))]));
  expect(result).toMatchObject({ valid: true, messages: 2, points: 4 });
  expect(result.findings.map(({ code, topic, count }) => [code, topic, count])).toEqual([
    ["overlap", "/a", 2],
    ["row-step", "/a", 2],
    ["frame", "/a", 2],
  ]);
});

test("what cannot be read is an error, and the rest is still checked", async () => {
  const connections = [{ topic: "/a" }, { topic: "/b", type: "std_msgs/String" }, { topic: "/c", type: "acme/Odd" }];
  const bag = buildBag(connections, [[0, 1, 2].map((conn) => ({ conn, time: 1n, data: [9, 9] }))]);
  expect(await codes(bag)).toEqual(["error truncated", "error truncated", "warning undecodable"]);
  expect(await codes(bagOfClouds([GOOD, GOOD]).subarray(0, -400))).toEqual(["error truncated"]);
  expect(await codes(encodePcd(GOOD).subarray(0, -1))).toEqual(["error truncated"]);
});

test("the command fails on errors, and with --strict on warnings", () => {
  const path = scratch();
  const file = encodePcd(retypeFields(GOOD, { x: "float64" }));
  writeFileSync(path("a.pcd"), file);
  writeFileSync(path("cut.pcd"), file.subarray(0, -1));
  expect(pointfield("check", path("a.pcd"))).toMatchObject({
    status: 0,
    stdout: "valid: 2 points, 0 errors, 1 warning\n",
    stderr: expect.stringMatching(/^warning: RViz needs float32/),
  });
  expect(pointfield("check", path("a.pcd"), "--strict").status).toBe(1);
  expect(pointfield("check", path("cut.pcd"))).toMatchObject({ status: 1, stderr: expect.stringMatching(/cut short/) });
});

test("every topic that gives clouds is decoded, with the options of its sensor", async () => {
  const image = (bytes) => ({
    topic: "/depth",
    type: "sensor_msgs/Image",
    logTime: 1n,
    message: {
      header: { stamp: { sec: 1, nanosec: 0 }, frame_id: "camera" },
      ...{ height: 2, width: 2, encoding: "16UC1", is_bigendian: 0, step: 4, data: new Uint8Array(bytes).fill(1) },
    },
  });
  const sink = memorySink("a.mcap");
  await writeRecording(sink, [image(8), image(7), image(8)]);
  const intrinsics = { fx: 1, fy: 1, cx: 0, cy: 0 };
  expect(await check(sink.bytes(), { intrinsics })).toMatchObject({
    valid: false,
    points: 8,
    findings: [
      {
        severity: "error",
        code: "truncated",
        topic: "/depth",
        message: expect.stringMatching(/^message 1 of "\/depth": .* need 8 bytes/),
      },
    ],
  });
  expect(await check(sink.bytes())).toMatchObject({
    valid: true,
    findings: [
      { severity: "warning", code: "undecodable", count: 3, message: expect.stringContaining("give `intrinsics`") },
    ],
  });
});
