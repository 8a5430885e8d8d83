import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodePcd, encodePointCloud2, fromColumns } from "../../index.js";
import { messageEncoder } from "../../src/ros/messages/encode.js";
import { buildBag, cloudOf } from "../support/bags.js";
import { pointfield, ROOT, scratch } from "../support/tools.js";

const HOSTILE = '/a"\u001b[2J\u009b*/\u2028';

async function bagOf(topics, copies = 1) {
  const connections = topics.map(([topic, type]) => ({ topic, type }));
  const messages = await Promise.all(
    topics.map(async ([topic, type, message], conn) => ({
      conn,
      time: 1_000_000_007n,
      data:
        message instanceof Uint8Array
          ? message
          : (await messageEncoder(topic, type, undefined, "ros1")).encode(message),
    })),
  );
  return buildBag(connections, [Array(copies).fill(messages).flat()]);
}

const layout = { dim: [], data_offset: 0 };
const TOPICS = [
  ["/floats", "std_msgs/Float32MultiArray", { layout, data: [0.1, -0, Number.NaN, -Infinity] }],
  ["/big", "std_msgs/UInt64", { data: 2n ** 64n - 1n }],
  ["/bytes", "std_msgs/UInt8MultiArray", { layout, data: new Uint8Array(100).fill(7) }],
  [HOSTILE, "std_msgs/String", { data: HOSTILE }],
  ["/unknown", "a/B", Uint8Array.of(1)],
  ["/points", "sensor_msgs/PointCloud2", encodePointCloud2(cloudOf([1.5]), { wire: "ros1" })],
];

test("echo prints exact, harmless JSON Lines, and one topic does not stop the others", async () => {
  const path = scratch()("a.bag");
  writeFileSync(path, await bagOf(TOPICS));
  const { stdout, stderr, status } = pointfield("echo", path);
  expect(stdout).toContain('"data":[0.1,-0,"NaN","-Infinity"]');
  expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u2028]/u);
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines[1]).toEqual({
    topic: "/big",
    index: 0,
    logTime: "1.000000007",
    message: { data: "18446744073709551615" },
  });
  expect(lines[2].message.data).toEqual({ length: 100, first: Array(16).fill(7) });
  expect(lines[3]).toMatchObject({ topic: HOSTILE, message: { data: HOSTILE } });
  expect([status, lines.length, stderr]).toEqual([
    0,
    5,
    expect.stringMatching(/^warning: .*\/unknown.*no definition.*\n$/),
  ]);
  expect(JSON.parse(pointfield("echo", path, "--topic", "/bytes", "--full").stdout).message.data).toHaveLength(100);
  expect(pointfield("echo", path, "--topic", "/unknown").status).toBe(1);
});

test("echo ends quietly into head", async () => {
  const path = scratch()("a.bag");
  writeFileSync(path, await bagOf([TOPICS[0]], 5000));
  const script = 'set -o pipefail; "$0" "$1" echo "$2" | head -1';
  const result = spawnSync("bash", ["-c", script, process.execPath, join(ROOT, "dist/bin/pointfield.js"), path], {
    encoding: "utf8",
  });
  expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/^\{.*\}\n$/) });
});

const PROGRAM = `
import { openRecording, readCloud, view } from "pointfield/node";
import { type my_msgs_Outer, my_msgs_Inner, PointsPoint, _1ScanPoint, type Topics } from "./types.js";

const recording = await openRecording("a.bag");
const seen: unknown[] = [my_msgs_Inner.WORD, String(my_msgs_Inner.BIG)];
for await (const { message } of recording.messages({ topic: "/points" })) {
  const { header, data, is_dense } = message as Topics["/points"];
  const checked: [number, Uint8Array, boolean] = [header.stamp.nsec, data, is_dense];
  seen.push(checked.map((value) => value.constructor.name));
}
for (const point of view(await recording.cloud(), PointsPoint)) seen.push(point.x);
for (const point of view(await readCloud("1 scan.pcd"), _1ScanPoint)) seen.push(point['a"b\\\\'], String(point.t));
const outer: my_msgs_Outer = { inner: [{ at: { sec: 1, nsec: 2 }, ids: BigInt64Array.of(1n) }], class: [true] };
// @ts-expect-error: a ROS 1 time has no nanosec.
outer.inner[0].at.nanosec;
console.log(JSON.stringify(seen));`;

test("what types prints compiles, and fits the messages and clouds", async () => {
  const path = scratch();
  mkdirSync(path("my_msgs/msg"), { recursive: true });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/pointfield"));
  writeFileSync(path("my_msgs/msg/Outer.msg"), "Inner[] inner\nbool[] class");
  writeFileSync(path("my_msgs/msg/Inner.msg"), 'string WORD="; */ #\nint64 BIG=-5\ntime at\nint64[] ids');
  writeFileSync(path("a.bag"), await bagOf(TOPICS));
  writeFileSync(path("1 scan.pcd"), encodePcd(fromColumns({ 'a"b\\': Uint8Array.of(3), t: BigUint64Array.of(4n) })));
  const { stdout, stderr } = pointfield("types", path("a.bag"), path("1 scan.pcd"), path("my_msgs/msg/Outer.msg"));
  expect(stderr).toMatch(/^warning: left out topic "\/unknown"/);
  writeFileSync(path("types.ts"), stdout);
  writeFileSync(path("main.ts"), PROGRAM);
  writeFileSync(path("package.json"), '{"type":"module"}');
  const options = { cwd: path(), encoding: "utf8" };
  const flags = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "main.ts"];
  expect(spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags, options)).toMatchObject({ stdout: "", status: 0 });
  expect(JSON.parse(spawnSync(process.execPath, ["main.js"], options).stdout)).toEqual([
    '"; */ #',
    "-5",
    ["Number", "Uint8Array", "Boolean"],
    1.5,
    3,
    "4",
  ]);
});
