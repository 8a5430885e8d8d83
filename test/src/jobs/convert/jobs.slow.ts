import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { convert, fromColumns, memorySink, writeRecording } from "../../../../index.js";
import { portWorkers } from "../../../support/workers.js";

const POINTS = 40_000;

function sweep(i) {
  const axis = (step) => Float32Array.from({ length: POINTS }, (_, n) => Math.sin(n * step + i) * 9);
  // One sweep has a NaN with a payload, which text cannot keep.
  const intensity = new Float32Array(new Uint32Array(POINTS).fill(i === 9 ? 0x7fc00123 : 0).buffer);
  return fromColumns({ x: axis(1), y: axis(2), z: axis(3), intensity }, { stamp: BigInt(i + 1), frameId: "lidar" });
}

async function record(name, compression) {
  const sink = memorySink(name);
  const entries = Array.from({ length: 24 }, (_, i) => [
    { topic: "/points", cloud: sweep(i) },
    { topic: `/late${i >> 3}`, type: "std_msgs/String", message: { data: `${i}` }, logTime: BigInt(i + 1) },
  ]);
  await writeRecording(sink, entries.flat(), { compression });
  return sink.bytes();
}

const SOUND = await record("in.mcap", "zstd");
const LZ4 = await record("in.bag", "lz4");
const DAMAGED = LZ4.with(Math.floor(LZ4.length * 0.7), ~LZ4[Math.floor(LZ4.length * 0.7)]);
const VOXEL = [{ op: "voxel", size: 0.5 }];

/** All that a conversion gives: its files in order, its result or error, and its warnings. */
async function outcomeOf(input, name, options) {
  const sinks = name.endsWith("/") ? [] : [memorySink(name)];
  async function writeFile(file, write) {
    const sink = memorySink(file);
    const result = await write(sink);
    sinks.push(sink);
    return result;
  }
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const result = await convert(input, sinks[0] ?? { name, writeFile }, { ...options, onWarning }).catch(
    ({ code, message }) => ({ code, message }),
  );
  const files = sinks.map((sink) => [sink.name, createHash("sha1").update(sink.bytes()).digest("hex")]);
  return { files, result, warnings };
}

test.for([
  ["thinned files", SOUND, "out/", { operations: VOXEL, encoding: "binary_compressed" }, ["operate"], { files: 24 }],
  ["text files", LZ4, "out/", { to: "ply", encoding: "ascii", origin: "auto" }, ["encodeFile"], { files: 24 }],
  ["a refusal", LZ4, "out/", { encoding: "ascii", strict: true }, ["encodeFile"], { code: "lossy" }],
  ["damage", DAMAGED, "out/", { encoding: "binary_compressed" }, ["encodeFile"], { code: "corrupt" }],
  ["skipped damage", DAMAGED, "out/", { to: "csv", skipDamaged: true }, ["encodeFile"], { files: 22 }],
  ["a merge", SOUND, "out.pcd", { operations: VOXEL, merge: true }, ["operate"], { files: 1 }],
  ["an edited bag", SOUND, "out.bag", { operations: VOXEL, compression: "lz4" }, ["operate"], { messages: 48 }],
  ["an LZ4 bag", LZ4, "out.bag", { compression: "lz4" }, ["compress"], { messages: 48 }],
  ["an MCAP file", LZ4, "out.mcap", { compression: "lz4" }, ["compress"], { messages: 48 }],
  ["a zstd MCAP file", LZ4, "out.mcap", {}, [], { messages: 48 }],
  ["parts", LZ4, "out/", { to: "mcap", splitSize: 3e6 }, [], { messages: 48 }],
])("any number of jobs gives the same for %s", async ([, input, name, options, tasks, result]) => {
  const alone = await outcomeOf(input, name, { ...options, jobs: 1 });
  expect(alone.result).toMatchObject(result);
  const { startWorker, seen } = portWorkers();
  for (const jobs of [2, 5]) expect(await outcomeOf(input, name, { ...options, jobs, startWorker })).toEqual(alone);
  expect(seen.tasks).toEqual(expect.arrayContaining(tasks));
});

test("an edit may use its memory again for the next cloud", async () => {
  const scratch = new Uint8Array(POINTS * 16);
  function edit(cloud) {
    scratch.set(cloud.data);
    return { ...cloud, data: scratch };
  }
  const options = { encoding: "binary_compressed", jobs: 4, startWorker: portWorkers().startWorker };
  expect(await outcomeOf(LZ4, "out/", { ...options, edit })).toEqual(await outcomeOf(LZ4, "out/", options));
});

test("a signal stops a folder at the next file, also one whose sink is stuck", async () => {
  const stop = new AbortController();
  const names = [];
  function writeFile(name, write) {
    names.push(name);
    if (names.length === 12) setTimeout(() => stop.abort());
    return write({ write: () => (names.length < 12 ? undefined : new Promise(() => {})) });
  }
  const options = { encoding: "binary_compressed", jobs: 4, startWorker: portWorkers().startWorker };
  await expect(convert(LZ4, { writeFile }, { ...options, signal: stop.signal })).rejects.toMatchObject({
    code: "aborted",
  });
  expect(names.length).toBe(12);
});
