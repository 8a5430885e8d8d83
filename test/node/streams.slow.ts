import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import * as browser from "../../index.js";
import * as node from "../../node.js";
import { bagOfClouds, cloudOf } from "../support/bags.js";
import { ROOT, refusal, scratch } from "../support/tools.js";

const COMMAND = `${ROOT}/dist/bin/pointfield.js`;
const cloud = cloudOf([1, Number.NaN, 3]);
const pcd = node.encodePcd(cloud);
const never = () => new Promise(() => {});

async function inMemory(options) {
  const sink = node.memorySink();
  await node.convert(pcd, sink, options);
  return Buffer.from(sink.bytes());
}

// With a count that is known, one that is written again, a survey, an index, and a refusal that may come late.
const OUTPUTS = [
  { to: "ply" },
  { to: "pcd", dropNan: true },
  { to: "csv", dropNan: true },
  { to: "las" },
  { to: "bag" },
  { to: "mcap", strict: true },
];

describe.each(Object.entries({ browser, node }))("the %s entry", (_, { convert, readCloud, writeCloud }) => {
  const pieces = () => [pcd.slice(0, 50), pcd.slice(50)];

  test.for([
    ["a Response", () => new Response(pcd)],
    ["a web stream", () => new Blob(pieces()).stream()],
    ["a Node stream", () => Readable.from(pieces())],
    [
      "a generator that reuses its buffer",
      async function* () {
        const reused = new Uint8Array(1);
        for (const byte of pcd) yield reused.fill(byte);
      },
    ],
  ])("reads %s", async ([, make]) => {
    expect((await readCloud(make())).data).toEqual(cloud.data);
  });

  test("names what is wrong with a stream", async () => {
    await expect(readCloud(new Response("gone", { status: 404 }))).rejects.toThrow(
      refusal("not-found", /answered 404/),
    );
    await expect(readCloud(Readable.from(["text"]))).rejects.toThrow(refusal("bad-argument", /text, not bytes/));
    await expect(readCloud(fs.createReadStream(scratch()("gone.pcd")))).rejects.toThrow(
      refusal("not-found", /gone\.pcd/),
    );
    await expect(readCloud({ read: () => pcd })).rejects.toThrow(refusal("bad-argument", /its size/));
    const full = new Writable({ write: (_bytes, _encoding, done) => done(new Error("it is full")) });
    await expect(writeCloud(full, cloud, { format: "pcd" })).rejects.toThrow(refusal("io", /it is full/));
  });

  test.for(OUTPUTS)("writes %j to web and Node streams as to a sink, and leaves them open", async (options) => {
    const [web, own] = [new TransformStream(), new PassThrough()];
    const received = Promise.all([buffer(web.readable), buffer(own)]);
    for (const stream of [web.writable, own]) await convert(pcd, stream, options);
    await web.writable.close();
    own.end();
    expect(await received).toEqual(Array(2).fill(await inMemory(options)));
  });
});

test("a stream that is too long to hold is read from disk", async () => {
  const long = cloudOf(new Float32Array(1_300_000).map((_, i) => i));
  const read = await node.readCloud(new Blob([node.encodePcd(long)]).stream());
  expect(Buffer.compare(read.data, long.data)).toBe(0);
});

test("a stream gets its first bytes before the input's last are read, but none where strict refuses late", async () => {
  const file = node.encodePcd(
    node.fromColumns({ x: Float64Array.from({ length: 4000 }, (_, i) => i + (i === 3999 ? 0.1 : 0)) }),
  );
  const events = [];
  const source = { size: file.length, read: (at, length) => events.push("read") && file.subarray(at, at + length) };
  const stream = () => new WritableStream({ write: () => void events.push("write") });
  await node.convert(source, stream(), { to: "csv", dropNan: true, batchBytes: 1000 });
  expect(events.indexOf("write")).toBeLessThan(events.lastIndexOf("read"));
  events.length = 0;
  await expect(node.convert(source, stream(), { to: "pcd", float32: true, strict: true })).rejects.toThrow(/precision/);
  expect(events).not.toContain("write");
});

describe("the command", () => {
  const flagsOf = ({ to, dropNan, strict }) =>
    ["--to", to, dropNan && "--drop-nan", strict && "--strict"].filter(Boolean);

  test.for(OUTPUTS.map((options, i) => [options, i % 2 ? ["-", "-"] : ["/dev/stdin", "/dev/stdout"]]))(
    "pipes %j through %j, with nothing else on standard output",
    async ([options, names]) => {
      const { stdout } = spawnSync(process.execPath, [COMMAND, "convert", ...names, ...flagsOf(options)], {
        input: pcd,
      });
      expect(stdout).toEqual(await inMemory(options));
    },
  );

  test("appends where the shell does, writes to a named pipe, and refuses to write into its input", async () => {
    const path = scratch();
    fs.writeFileSync(path("a.xyz"), "1 2 3\n");
    fs.writeFileSync(path("all.xyz"), "9 9 9\n");
    const shell = (line) =>
      spawnSync("sh", ["-c", `p() { "${process.execPath}" "${COMMAND}" convert "$@"; }; ${line}`], {
        cwd: path(),
        encoding: "utf8",
      });
    shell("p a.xyz /dev/stdout --to xyz >> all.xyz");
    expect(shell("p all.xyz - --to xyz >> all.xyz")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/also an input/),
    });
    expect(fs.readFileSync(path("all.xyz"), "utf8")).toBe("9 9 9\n1 2 3\n");
    expect(shell("mkfifo f.bag; p a.xyz f.bag > /dev/null & p f.bag - --to xyz 2> /dev/null; wait").stdout).toBe(
      "1 2 3\n",
    );
  });

  test.for([
    ["SIGINT", 130, ["convert", "--normals", "3000"]],
    ["SIGTERM", 143, ["convert", "--remove-outliers", "3000:1", "--merge"]],
  ])(
    "%s ends an operation of many minutes, and leaves the older file",
    async ([signal, status, [command, ...flags]]) => {
      const path = scratch();
      const x = new Float32Array(400_000).map((_, i) => Math.sin(i));
      fs.writeFileSync(
        path("a.pcd"),
        node.encodePcd(node.fromColumns({ x, y: x.toReversed(), z: x.map((_, i) => Math.cos(3 * i)) })),
      );
      fs.writeFileSync(path("b.ply"), "older");
      const watcher = fs.watch(path());
      const child = spawn(process.execPath, [COMMAND, command, path("a.pcd"), path("b.ply"), ...flags]);
      await once(watcher, "change");
      watcher.close();
      setTimeout(() => child.kill(signal), 1000);
      expect(await once(child, "exit")).toEqual([status, null]);
      expect([fs.readdirSync(path()), fs.readFileSync(path("b.ply"), "utf8")]).toEqual([["a.pcd", "b.ply"], "older"]);
    },
  );

  test("gives the same file and the same error from its thread as the library without one", {
    tags: "slow",
  }, async () => {
    const path = scratch();
    const x = new Float32Array(60_000).map((_, i) => Math.sin(i));
    fs.writeFileSync(
      path("a.pcd"),
      node.encodePcd(node.fromColumns({ x, y: x.toReversed(), z: x.map((_, i) => Math.cos(3 * i)) })),
    );
    const run = (...flags) =>
      spawnSync(process.execPath, [COMMAND, "convert", path("a.pcd"), path("b.pcd"), ...flags], { encoding: "utf8" });
    run("--normals", "90");
    await node.convert(path("a.pcd"), path("c.pcd"), { operations: [{ op: "normals", k: 90 }] });
    expect(fs.readFileSync(path("b.pcd")).equals(fs.readFileSync(path("c.pcd")))).toBe(true);
    expect(run("--pass", "nope:0:1", "--normals", "90")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*"nope"/),
    });
  });
});

describe("an abort ends a job whose other end is silent", () => {
  const silentAfter = (bytes, reads) => ({
    size: bytes.length,
    read: (at, length) => (reads-- > 0 ? bytes.subarray(at, at + length) : never()),
  });
  const bag = bagOfClouds([cloud]);
  async function* entries() {
    yield { topic: "/points", cloud };
    await never();
  }

  test.for([
    ["entries", (path, signal) => node.writeRecording(path("a.bag"), entries(), { signal })],
    ["a stream", (path, signal) => node.convert(new PassThrough(), path("a.pcd"), { signal })],
    ["a source's first bytes", (path, signal) => node.convert(silentAfter(pcd, 0), path("a.pcd"), { signal })],
    ["a source's points", (path, signal) => node.convert(silentAfter(pcd, 1), path("a.pcd"), { signal })],
    ["a recording's index", (path, signal) => node.convert(silentAfter(bag, 1), path("a.pcd"), { signal })],
    [
      "a recording's chunk",
      async (_, signal) => {
        const source = silentAfter(bag, Infinity);
        const recording = await node.openRecording(source);
        source.read = never;
        return recording.cloud({ signal });
      },
    ],
    ["a sink", (_, signal) => node.writeCloud({ name: "a.pcd", write: never }, cloud, { signal })],
    [
      "a stream that nobody reads",
      (_, signal) => node.convert(pcd, new TransformStream().writable, { to: "bag", signal }),
    ],
  ])("%s", async ([, job]) => {
    const path = scratch();
    await expect(job(path, AbortSignal.timeout(100))).rejects.toThrow(refusal("aborted", /stopped/));
    expect(fs.readdirSync(path())).toEqual([]);
  });
});

test.for([
  ["readCloud", (source) => node.readCloud(source)],
  [
    "an operation",
    (source) => node.convert(source, node.memorySink("a.pcd"), { operations: [{ op: "voxel", size: 1 }] }),
  ],
  ["a bag", (source) => node.convert(source, node.memorySink("a.bag"))],
  ["compressed PCD", (source) => node.convert(source, node.memorySink("a.pcd"), { encoding: "binary_compressed" })],
])("a cloud that no memory holds is refused from its header: %s", async ([, job]) => {
  const points = 2 ** 48;
  const head = Buffer.from(
    `FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH ${points}\nHEIGHT 1\nPOINTS ${points}\nDATA binary\n`,
  );
  let given = 0;
  function read(at, length) {
    given += length;
    if (given > 2 ** 23) throw new Error("it reads on");
    return at === 0 ? Buffer.concat([head], length) : new Uint8Array(length);
  }
  await expect(job({ name: "a.pcd", size: head.length + 12 * points, read })).rejects.toThrow(
    refusal("limit", /\d{15} bytes/),
  );
});
