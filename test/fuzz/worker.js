// Runs cases until it is told to stop or has done them all. The counters tell the watchdog where it is.
import { parentPort, workerData } from "node:worker_threads";
import { caseOf, chanceOf } from "./mutate.js";
import { attempt, TARGETS } from "./targets.js";

const { seeds, seed, end, deadline, index, accepted, maxBytes } = workerData;

// A seed that is refused would leave its format untested. This also loads each format's code.
for (const each of seeds) {
  try {
    await TARGETS[each.target]({ ...each, chance: chanceOf(seed, 0) });
  } catch (cause) {
    throw new Error(`the seed "${each.name}" cannot be used`, { cause });
  }
}
parentPort.postMessage({ ready: true });

for (; index[0] < end && Date.now() < deadline; index[0]++) {
  const input = caseOf(seeds, seed, index[0]);
  const before = process.memoryUsage().arrayBuffers;
  try {
    if (await attempt(() => TARGETS[input.target](input))) accepted[0]++;
    // Pages that were never touched do not show in what the watchdog measures.
    const grown = process.memoryUsage().arrayBuffers - before;
    if (grown > maxBytes) throw new Error(`allocated ${grown} bytes`);
  } catch (error) {
    parentPort.postMessage({ at: index[0], problem: String(error?.stack ?? error) });
  }
}
