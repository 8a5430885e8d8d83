// Times one task of one module in contenders/: node --expose-gc node.js MODULE REQUEST_AS_JSON
// Prints a line of JSON: each run's milliseconds, the warm-up first, and what the task's check needs.
import { createHash } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";

/** @type {import("../types.js").Request} */
const request = JSON.parse(process.argv[3]);
const { task, output, runs, seconds, calls = 1 } = request;
const contender = await import(`../contenders/${process.argv[2]}.js`);
/** @type {import("../types.js").Prepared} */
const { run, columns, bytesOf = (data) => data } = await contender[task](request);

let visits = 0;
const countVisit = () => visits++;

const ms = [];
let result;
const deadline = performance.now() + seconds * 1000;
do {
  rmSync(output, { force: true });
  result = undefined;
  freeGarbage();
  const start = performance.now();
  result = await runCalls();
  ms.push((performance.now() - start) / calls);
} while (ms.length <= runs && performance.now() < deadline);

for (const [name, values] of Object.entries(columns?.(result) ?? {})) {
  if (values?.length) writeFileSync(`${output}.${name}`, new Float32Array(values));
}
if (task === "encode") writeFileSync(output, result);
const value = typeof result === "number" ? result : undefined;
console.log(JSON.stringify({ ms, value, ...(visits > 0 ? await hashClouds() : {}) }));

function runCalls() {
  let last;
  for (let call = 0; call < calls; call++) last = run(countVisit);
  return last;
}

/** Frees the last run's buffers, as C++ and Python do. The second pass waits for the first one's sweeping. */
function freeGarbage() {
  globalThis.gc();
  globalThis.gc();
}

/** Hashing takes longer than reading, so it has a pass of its own. */
async function hashClouds() {
  const hash = createHash("sha1");
  let clouds = 0;
  await run((data) => {
    hash.update(bytesOf(data));
    clouds++;
  });
  return { clouds, sha1: hash.digest("hex") };
}
