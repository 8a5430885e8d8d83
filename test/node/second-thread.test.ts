import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeRecording } from "../../node.js";
import { cloudOf } from "../support/bags.js";
import { ROOT, run, scratch } from "../support/tools.js";

// The thread runs built code, so this reads through the built package, until that thread has answered many times.
const READ = `
import { syncBuiltinESMExports } from "node:module";
import threads from "node:worker_threads";
import { column, openRecording } from "${ROOT}dist/node.js";
let answers = 0;
threads.Worker = class extends threads.Worker {
  constructor(...args) { super(...args); this.on("message", () => answers++); }
};
syncBuiltinESMExports();
const outcomes = new Set();
for (let pass = 0; pass < 200 && answers < 60; pass++) {
  const seen = [];
  const recording = await openRecording(process.argv[1], { skipDamaged: true, onWarning: (w) => seen.push(w.code) });
  for await (const cloud of recording.clouds()) seen.push(column(cloud, "x").at(-1));
  outcomes.add(seen.sort().join());
}
console.log(JSON.stringify({ outcomes: [...outcomes], usedThread: answers >= 60 }));
`;

test.each([
  ["a.bag", "lz4"],
  ["a.mcap", "lz4"],
])("a second thread gives the same clouds and errors for %s (%s)", async (name, compression) => {
  const path = scratch()(name);
  const clouds = Array.from({ length: 9 }, (_, i) => cloudOf(Array(100_000).fill(i), { stamp: BigInt(i + 1) }));
  await writeRecording(
    path,
    clouds.map((cloud) => ({ topic: "/points", cloud })),
    { compression },
  );
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 0xff;
  writeFileSync(path, bytes);
  const result = JSON.parse(Buffer.from(run(process.execPath, ["--input-type=module", "-e", READ, path])).toString());
  expect(result).toEqual({ outcomes: ["0,1,2,3,5,6,7,8,damaged"], usedThread: true });
});
