import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import { McapWriter, TempBuffer } from "@mcap/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as portable from "../../../../index.js";
import { convert, openRecording, writeRecording } from "../../../../node.js";
import { readWithMcapCore, readWithRosbag, tenths, writeDrive } from "../../../support/drive.js";
import { pointfield, refusal, scratch, testWithPython, toArray } from "../../../support/tools.js";

const timesOf = (messages, wanted) => messages.flatMap(([topic, , time]) => (topic === wanted ? time : []));
const from = (first, count) => Array.from({ length: count }, (_, i) => first + i);

testWithPython("rosbag")("each part of a duration starts with the static transforms", async () => {
  const path = scratch();
  const flags = ["--split-duration", "1s", "--start", "+0.5", "--strict"];
  const { stdout, stderr } = pointfield("convert", await writeDrive(path("a.bag")), path("a.bag"), ...flags);
  expect(stdout).toMatch(/^wrote 41 messages to 3 parts, .*a_000000.bag to .*a_000002.bag\n$/);
  expect(stderr).toMatch(/"\/tf_static" is latched, so later parts .* 4 messages/);
  expect(readdirSync(path())).toEqual(["a.bag", "a_000000.bag", "a_000001.bag", "a_000002.bag"]);
  const parts = readWithRosbag(...from(0, 3).map((i) => path(`a_00000${i}.bag`)));
  expect(parts.map((part) => timesOf(part, "/lidar/points"))).toEqual([from(5, 10), from(15, 10), from(25, 5)]);
  expect(parts.map((part) => timesOf(part, "/tf_static"))).toEqual([5, 15, 25].map((time) => [time, time]));
});

test("the shards of a split into one folder write parts of their own, which @mcap/core reads", async () => {
  const path = scratch();
  await writeDrive(path("a.bag"));
  const options = {
    to: "rosbag2",
    splitDuration: 1,
    rename: { "/tf_static": "/robot/tf_static" },
    exclude: "/camera/*",
  };
  for (const index of [0, 1]) await convert(path("a.bag"), path("out/"), { ...options, shard: { index, count: 2 } });
  const names = readdirSync(path("out"));
  expect(names).toEqual(["a_of2_0_000000", "a_of2_0_000001", "a_of2_1_000000", "a_of2_1_000001"]);
  const times = [];
  for (const name of names) {
    const { messages } = await readWithMcapCore(path(`out/${name}/${name}_0.mcap`));
    expect(messages.slice(0, 3).map(({ topic }) => topic)).toEqual([
      "/robot/tf_static",
      "/robot/tf_static",
      "/lidar/points",
    ]);
    times.push(...messages.flatMap(({ topic, logTime }) => (topic === "/lidar/points" ? logTime : [])));
    expect((await (await openRecording(path(`out/${name}`))).cloud({ frame: "base" })).frameId).toBe("base");
  }
  expect(times).toEqual(from(0, 30).map(tenths));
});

test("under any options, parts fit their size, play alone, hold each message once, and are those of the dry run", {
  tags: "slow",
}, async () => {
  const path = scratch();
  // Noise, so that compressed parts come near their size too.
  await writeDrive(path("a.bag"), (i) =>
    Float32Array.from({ length: 500 + ((i * 7919) % 9000) }, (_, k) => Math.sin(i + k * k)),
  );
  const output = fc.constantFrom(
    ["b.bag", {}],
    ["b.bag", { compression: "lz4" }],
    ["b.mcap", {}],
    ["b.mcap", { profile: "ros2", compression: "none" }],
    ["b/", { to: "rosbag2" }],
  );
  const options = fc.record(
    {
      splitSize: fc.oneof(fc.integer({ min: 200_000, max: 400_000 }), fc.integer({ min: 1_000_000, max: 1_600_000 })),
      splitDuration: fc.constantFrom(0.7, 2),
      start: fc.constant("+0.4"),
      every: fc.constant(2),
      shard: fc.constant({ index: 1, count: 2 }),
      frame: fc.constant("base"),
      rename: fc.constant({ "/lidar/*": "/*" }),
    },
    { requiredKeys: ["splitSize"] },
  );
  const contents = async (name) =>
    (await toArray((await openRecording(name)).rawMessages()))
      .filter(({ topic }) => topic !== "/tf_static")
      .map(({ topic, logTime, data }) => `${topic} ${logTime} ${Buffer.from(data).toString("base64")}`);
  let run = 0;
  const property = fc.asyncProperty(
    output,
    options,
    async ([name, ofOutput], { splitSize, splitDuration, ...rest }) => {
      const folder = path(`${run++}`);
      mkdirSync(folder);
      const all = { ...ofOutput, ...rest, splitSize, splitDuration };
      const { plan } = await convert(path("a.bag"), `${folder}/${name}`, { ...all, dryRun: true });
      expect(readdirSync(folder)).toEqual([]);
      const { parts, messages, losses } = await convert(path("a.bag"), `${folder}/${name}`, all);
      expect([plan.outputs, plan.topics.reduce((sum, row) => sum + row.messages, 0)]).toEqual([parts, messages]);
      const whole = await convert(path("a.bag"), `${folder}/whole-${name}`, { ...ofOutput, ...rest });
      expect(losses).toEqual(whole.losses);
      const joined = [];
      for (const part of parts) {
        expect(statSync(name === "b/" ? `${part}/${basename(part)}_0.mcap` : part).size).toBeLessThanOrEqual(splitSize);
        const recording = await openRecording(part);
        expect(Number(recording.end - recording.start) / 1e9).toBeLessThan(splitDuration ?? 9);
        expect(recording.topics.find(({ topic }) => topic === "/tf_static").count).toBeGreaterThanOrEqual(2);
        joined.push(...(await contents(part)));
      }
      expect(joined.join() === (await contents(`${folder}/whole-${name}`)).join()).toBe(true);
    },
  );
  await fc.assert(property, { numRuns: 15 });
});

test.for([
  ["a.bag", "none"],
  ["a.mcap", "none"],
  ["a.mcap", "zstd"],
])("parts of many small messages in %s (%s) count their index, and are nearly full", async ([name, compression]) => {
  const path = scratch();
  const entry = (i) => ({
    topic: `/t${i % 40}`,
    type: "std_msgs/Float64",
    logTime: tenths(i),
    message: { data: Math.sin(i) },
  });
  await writeRecording(path("in.bag"), from(0, 6000).map(entry));
  const { parts } = await convert(path("in.bag"), path(name), { splitSize: 100_000, compression });
  const sizes = parts.map((part) => statSync(part).size);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(100_000);
  expect(Math.min(...sizes.slice(0, -1))).toBeGreaterThan(compression === "none" ? 90_000 : 40_000);
});

test("an attachment is in the first part alone, however large it is", async () => {
  const [path, buffer] = [scratch(), new TempBuffer()];
  const writer = new McapWriter({ writable: buffer });
  await writer.start({ profile: "", library: "" });
  const channelId = await writer.registerChannel({
    topic: "/a",
    schemaId: 0,
    messageEncoding: "json",
    metadata: new Map(),
  });
  await writer.addAttachment({ name: "map", mediaType: "", logTime: 0n, createTime: 0n, data: new Uint8Array(50_000) });
  for (const logTime of [1n, 2n, 3n])
    await writer.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data: Uint8Array.of(49) });
  await writer.end();
  const { parts } = await convert(buffer.get(), path("b.mcap"), {
    splitSize: 20_000,
    compression: "none",
    strict: true,
  });
  const read = await Promise.all(parts.map(readWithMcapCore));
  expect(read.map(({ attachments, messages }) => [attachments.length, messages.length])).toEqual([
    [1, 1],
    [0, 2],
  ]);
});

test("no part takes the place of an input, under any name, even with overwrite", async () => {
  const path = scratch();
  const bytes = readFileSync(await writeDrive(path("a.bag")));
  copyFileSync(path("a.bag"), path("b_000001.bag"));
  symlinkSync("a.bag", path("c_000002.bag"));
  await convert(path("a.bag"), path("out/part_000000"), { to: "rosbag2" });
  for (const [input, output, to] of [
    [path("b_000001.bag"), path("b.bag")],
    [path("a.bag"), path("c.bag")],
    [[path("out/part_000000"), path("a.bag")], path("out/"), "rosbag2"],
  ]) {
    for (const dryRun of [true, false]) {
      const splitting = convert(input, output, { to, splitDuration: 1, overwrite: true, dryRun });
      await expect(splitting).rejects.toThrow(
        refusal("bad-argument", /a part could replace .*_00000\d.*, which is an input/),
      );
    }
  }
  expect([readFileSync(path("a.bag")), readFileSync(path("b_000001.bag"))]).toEqual([bytes, bytes]);
  expect(existsSync(path("b_000000.bag"))).toBe(false);
});

test("older parts beyond the last, and a part that one message overfills, get a warning", async () => {
  const [path, warnings] = [scratch(), []];
  await writeDrive(path("a.bag"), (i) => from(0, i === 7 ? 9000 : 1));
  await convert(path("a.bag"), path("b.bag"), { splitDuration: 0.5 });
  await convert(path("a.bag"), path("b.bag"), {
    splitSize: 60_000,
    onWarning: ({ message }) => warnings.push(message),
  });
  expect(warnings.join("\n")).toMatch(
    /b_000001.bag has \d+ bytes, more than `splitSize`.*3 parts of an earlier run, from .*b_000003/s,
  );
});

test("a folder that the caller brings gets the parts, and one sink or too small a size is refused", async () => {
  const [path, files] = [scratch(), []];
  const input = readFileSync(await writeDrive(path("a.bag")));
  const folder = { writeFile: (name, write) => write(files[files.push(portable.memorySink(name)) - 1]) };
  await portable.convert(input, folder, { to: "mcap", splitDuration: 2 });
  expect(files.map(({ name }) => name)).toEqual(["part_000000.mcap", "part_000001.mcap"]);
  for (const [output, options, message] of [
    [portable.memorySink("b.bag"), { splitDuration: 1 }, /must be a path or a folder/],
    [folder, { to: "rosbag2", splitDuration: 1 }, /needs a path/],
    [path("b.bag"), { splitDuration: 0 }, /must be above 0/],
    [path("b.bag"), { splitSize: 5000 }, /leaves no room/],
    [path("b/"), { splitSize: 5000 }, /`splitSize` has no effect/],
  ]) {
    await expect(convert(input, output, options)).rejects.toThrow(refusal("bad-argument", message));
  }
  expect(readdirSync(path())).toEqual(["a.bag"]);
});
