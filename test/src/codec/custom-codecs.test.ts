import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  check,
  column,
  convert,
  describe,
  diff,
  encodePointCloud2,
  fromColumns,
  openRecording,
  PointfieldError,
  readCloud,
  writeCloud,
  writeRecording,
} from "../../../node.js";
import { toyFormat } from "../../formats/toy/format.js";
import { buildBag, CLOUD_TYPE, cloudOf } from "../../support/bags.js";
import { refusal, scratch, toArray } from "../../support/tools.js";
import { portWorkers } from "../../support/workers.js";

const xs = (cloud) => [...column(cloud, "x")];
const formats = [toyFormat];

class Ticks {
  types = ["toy_msgs/Ticks", CLOUD_TYPE];
  accepts({ topic }) {
    return topic !== "/other";
  }
  async load() {
    return ({ data }) => {
      if (data.length === 0) throw new PointfieldError("bad-data", "no ticks");
      return fromColumns({ x: Float32Array.from(data) });
    };
  }
}

function bagOf(type, ...datas) {
  const messages = datas.map((data, i) => ({ conn: 0, time: BigInt(i + 1), data: Uint8Array.from(data) }));
  return buildBag([{ topic: "/ticks", type }], [messages]);
}

test("a sensor serves every job, and comes before a built-in one", async () => {
  const [path, sensors] = [scratch(), [new Ticks()]];
  const warnings = [];
  const options = { sensors, onWarning: (warning) => warnings.push(warning) };
  for (const type of sensors[0].types) {
    const bag = bagOf(type, [2, 4]);
    expect(xs(await (await openRecording(bag, options)).cloud())).toEqual([2, 4]);
    await convert(bag, path("a.pcd"), options);
    expect(await diff(bag, path("a.pcd"), options)).toBeUndefined();
    expect(await describe(bag, { ...options, index: 0 })).toMatchObject({ width: 2 });
  }
  expect(await check(bagOf("toy_msgs/Ticks", [2, 4]), options)).toMatchObject({ points: 2 });
  expect(warnings).toEqual([]);
  expect((await openRecording(bagOf("toy_msgs/Ticks", [1]))).topics[0].givesClouds).toBe(false);
});

test("a sensor's damage gets its place, and can be skipped", async () => {
  const recording = await openRecording(bagOf("toy_msgs/Ticks", [], [3]), { sensors: [new Ticks()] });
  await expect(recording.cloud()).rejects.toThrow(refusal("bad-data", /message 0 of "\/ticks": no ticks/));
  expect((await toArray(recording.clouds({ skipDamaged: true }))).map(xs)).toEqual([[3]]);
});

test.for([
  [undefined, "bad-argument", /the sensor for "toy_msgs\/Ticks" gave no cloud/],
  [{ ...cloudOf([1]), width: 9 }, "bad-layout", /the cloud that the sensor for "toy_msgs\/Ticks" gave/],
])("what a sensor gives is validated (%#)", async ([cloud, code, message]) => {
  const sensors = [{ types: ["toy_msgs/Ticks"], load: async () => () => cloud }];
  const recording = await openRecording(bagOf("toy_msgs/Ticks", [1]), { sensors });
  await expect(recording.cloud()).rejects.toThrow(refusal(code, message));
});

test("a cloud format is read and written, also in folders and beside threads", async () => {
  const path = scratch();
  mkdirSync(path("in"));
  for (const i of [1, 2, 3]) await writeCloud(path(`in/${i}.toy`), cloudOf(Array(400_000).fill(i)), { formats });
  // It takes over a built-in name, which a worker would mistake for its own.
  const own = {
    ...toyFormat,
    name: "pcd",
    extensions: [".pcd"],
    writer: { ...toyFormat.writer, encodings: ["ascii"] },
  };
  const { startWorker, seen } = portWorkers();
  await convert(path("in"), path("out/"), { formats: [own, toyFormat], startWorker, jobs: 2 });
  expect(readFileSync(path("out/3.pcd")).equals(Buffer.alloc(400_000, 3))).toBe(true);
  expect(seen.tasks).toEqual([]);
});

test("a format that only its extension tells comes before the mark of a built-in one", async () => {
  const path = scratch();
  await writeCloud(path("a.toy"), cloudOf([1]), { format: "ply" });
  expect(xs(await readCloud(path("a.toy")))).toEqual([1]);
  expect(xs(await readCloud(path("a.toy"), { formats })).slice(0, 3)).toEqual([...Buffer.from("ply")]);
});

test("a recording format is read and written", async () => {
  const channel = { topic: "/bytes", type: "toy_msgs/Ticks", encoding: "ros1", metadata: {} };
  const bytes = {
    ...{ kind: "recording", name: "bytes", extensions: [".bytes"] },
    async open(source) {
      const all = await source.read(0, source.size);
      const messages = [...all].map((byte, i) => ({ channel, logTime: BigInt(i), data: Uint8Array.of(byte) }));
      const counts = new Map([[channel, all.length]]);
      const chunk = { start: 0n, end: BigInt(all.length), counts, place: "the file", size: all.length };
      return { channels: [channel], chunks: [{ ...chunk, read: async () => messages }] };
    },
    writer: {
      ...{
        writesFolder: false,
        compressions: ["none"],
        profiles: ["ros1"],
        holds: { publishTime: false, sequence: false },
      },
      write: async (sink, { messages }) =>
        sink.write(Buffer.concat((await toArray(messages)).map(({ data }) => data)), 0),
    },
  };
  const path = scratch();
  writeFileSync(path("a.bytes"), Uint8Array.of(5, 6, 7));
  const recording = await openRecording(path("a.bytes"), { formats: [bytes], sensors: [new Ticks()] });
  expect(xs(await recording.cloud({ index: 1 }))).toEqual([6]);
  await writeRecording(path("b.bytes"), recording.rawMessages({ every: 2 }), { formats: [bytes] });
  expect([...readFileSync(path("b.bytes"))]).toEqual([5, 7]);
});

test.for([
  [{ formats: toyFormat }, "`formats` is a list"],
  [{ formats: [{ ...toyFormat, name: "Toy" }] }, "item 0 of `formats` needs a name in lower case"],
  [{ formats: [{ ...toyFormat, extensions: ["toy"] }] }, "needs extensions"],
  [{ formats: [{ ...toyFormat, kind: undefined }] }, "needs the kind"],
  [
    { sensors: [new Ticks(), { types: ["toy_msgs/msg/Ticks"] }] },
    "item 1 of `sensors` needs types as ROS 1 spells them",
  ],
  [{ sensors: [null] }, "needs types"],
])("a codec that cannot work is refused (%#)", async ([options, message]) => {
  await expect(readCloud(new Uint8Array(1), options)).rejects.toThrow(message);
});

test("a secondary sensor's topic is chosen only where no other gives clouds", async () => {
  const cloud = { conn: 1, time: 1n, data: encodePointCloud2(cloudOf([9]), { wire: "ros1" }) };
  const ticks = { conn: 0, time: 1n, data: Uint8Array.of(2) };
  const both = buildBag([{ topic: "/ticks", type: "toy_msgs/Ticks" }, { topic: "/points" }], [[ticks, cloud]]);
  const sensors = [{ types: ["toy_msgs/Ticks"], isSecondary: true, load: new Ticks().load }];
  const recording = await openRecording(both, { sensors });
  const queries = [{}, { topic: "/ticks" }, { exclude: "/points" }];
  expect((await Promise.all(queries.map((query) => recording.cloud(query)))).map(xs)).toEqual([[9], [2], [2]]);
});
