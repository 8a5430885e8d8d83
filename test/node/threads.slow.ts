import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { memorySink, writeCloud, writeRecording } from "../../node.js";
import { cloudOf } from "../support/bags.js";
import { ROOT, run, scratch } from "../support/tools.js";

// Threads run built code, so this reads through the built package, until they have answered many times.
const READ = `
import { syncBuiltinESMExports } from "node:module";
import threads from "node:worker_threads";
import { column, openRecording } from "${ROOT}dist/node.js";
let [started, answers] = [0, 0];
threads.Worker = class extends threads.Worker {
  constructor(...args) { super(...args); started++; this.on("message", () => answers++); }
};
syncBuiltinESMExports();
const [path, jobs, passes] = process.argv.slice(1);
const outcomes = new Set();
for (let pass = 0; pass < passes && answers < 60; pass++) {
  const seen = [];
  const onWarning = ({ code }) => seen.push(code);
  const recording = await openRecording(path, { jobs: Number(jobs), skipDamaged: true, onWarning });
  for await (const cloud of recording.clouds()) seen.push(column(cloud, "x").at(-1));
  outcomes.add(seen.sort().join());
}
console.log(JSON.stringify({ outcomes: [...outcomes], started, isUsed: answers >= 60 }));
`;

async function damagedRecording(name, points) {
  const path = scratch()(name);
  const clouds = Array.from({ length: 9 }, (_, i) => cloudOf(Array(points).fill(i), { stamp: BigInt(i + 1) }));
  await writeRecording(
    path,
    clouds.map((cloud) => ({ topic: "/points", cloud })),
    { compression: "lz4" },
  );
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 0xff;
  writeFileSync(path, bytes);
  return path;
}

const read = (...args) =>
  JSON.parse(Buffer.from(run(process.execPath, ["--input-type=module", "-e", READ, ...args.map(String)])).toString());
const outcomes = ["0,1,2,3,5,6,7,8,damaged"];

test.each(["a.bag", "a.mcap"])(
  "a thread gives the same clouds and errors for %s, and lets the process end",
  async (name) => {
    const path = await damagedRecording(name, 600_000);
    expect(read(path, 2, 200)).toEqual({ outcomes, started: 1, isUsed: true });
    expect(read(path, 1, 1)).toEqual({ outcomes, started: 0, isUsed: false });
  },
);

test("small jobs start no thread, however many they are", async () => {
  expect(read(await damagedRecording("a.bag", 100_000), 8, 10)).toEqual({ outcomes, started: 0, isUsed: false });
});

test("Node's defaults hide no option that is a getter", async () => {
  class Options {
    #encoding = "ascii";
    get encoding() {
      return this.#encoding;
    }
  }
  const sink = memorySink("a.pcd");
  await writeCloud(sink, cloudOf([1]), new Options());
  expect(Buffer.from(sink.bytes()).toString()).toContain("DATA ascii");
});
