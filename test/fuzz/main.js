// npm run fuzz -- [--minutes 10] [--seed N] [--cases N] [--from N] [--case-seconds 10]
// Fuzzes the build in dist/. To fuzz a format that has no writer, put a small valid file or folder in seeds/.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { caseOf } from "./mutate.js";
import { makeSeeds } from "./seeds.js";

const MAX_BYTES = 2 ** 28;
const MAX_RESIDENT_BYTES = 2 ** 30;
const FINDINGS = fileURLToPath(new URL("findings", import.meta.url));

const defaults = { minutes: 10, seed: Date.now() % 1e9, cases: Infinity, from: 0, "case-seconds": 10 };
const { values } = parseArgs({
  options: Object.fromEntries(Object.keys(defaults).map((k) => [k, { type: "string" }])),
});
const settings = { ...defaults };
for (const [name, text] of Object.entries(values)) {
  settings[name] = Number(text);
  if (!(settings[name] >= 0)) throw new Error(`--${name} needs a number, not "${text}"`);
}
const { seed, from } = settings;

const seeds = await makeSeeds();
const counter = () => new Float64Array(new SharedArrayBuffer(8));
const [index, accepted] = [counter().fill(from), counter()];
const [end, deadline] = [from + settings.cases, Date.now() + settings.minutes * 60_000];
const shown = new Set();
let findings = 0;

function record(at, problem) {
  findings++;
  const { name, steps, files } = caseOf(seeds, seed, at);
  const folder = join(FINDINGS, `${seed}-${at}`);
  mkdirSync(folder, { recursive: true });
  for (const [fileName, bytes] of Object.entries(files)) writeFileSync(join(folder, fileName), bytes);
  const report = `${name} (${steps.join(", ")}); repeat with --seed ${seed} --from ${at} --cases 1\n${problem}\n`;
  writeFileSync(`${folder}.txt`, report);
  const kind = problem.match(/^\s+at .*dist.*/m)?.[0] ?? `${name} ${problem.replace(/\d+/g, "")}`;
  if (!shown.has(kind)) process.stdout.write(`${folder}: ${report}\n`);
  shown.add(kind);
}

/** Runs a worker from the current case on. Resolves to why it had to be stopped, if it had to. */
function supervise() {
  const worker = new Worker(new URL("worker.js", import.meta.url), {
    workerData: { seeds, seed, end, deadline, index, accepted, maxBytes: MAX_BYTES },
    resourceLimits: { maxOldGenerationSizeMb: MAX_BYTES / 2 ** 20, stackSizeMb: 1 },
  });
  return new Promise((resolve, reject) => {
    let watchdog;
    let problem;
    let current;
    const stop = (reason) => {
      clearInterval(watchdog);
      problem ??= reason;
      worker.terminate();
    };
    // Processor time, unlike the clock, does not depend on what else the machine is doing.
    const watch = () => {
      if (current?.at !== index[0]) current = { at: index[0], usage: process.cpuUsage() };
      const { user, system } = process.cpuUsage(current.usage);
      if (user + system > settings["case-seconds"] * 1e6) stop(`still running after ${settings["case-seconds"]} s`);
      if (process.memoryUsage.rss() > MAX_RESIDENT_BYTES) stop(`holds over ${MAX_RESIDENT_BYTES} bytes`);
    };
    worker.on("message", (message) => {
      if (message.ready) watchdog = setInterval(watch, 50);
      else record(message.at, message.problem);
    });
    worker.on("error", (error) => (watchdog ? stop(String(error.stack)) : reject(error)));
    worker.on("exit", (code) => {
      clearInterval(watchdog);
      resolve(problem ?? (code === 0 ? undefined : "a promise never settled"));
    });
  });
}

process.stdout.write(`seed ${seed}, ${seeds.length} valid inputs\n`);
for (let problem = await supervise(); problem; problem = await supervise()) record(index[0]++, problem);
process.stdout.write(`${index[0] - from} cases, ${accepted[0]} read, ${findings} findings\n`);
process.exitCode = findings > 0 ? 1 : 0;
