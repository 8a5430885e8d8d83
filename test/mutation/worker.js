// Runs trials in vitest's worker. A trial is one test with one mutant on. They go into a journal as they start and
// end, since a mutant may hang or kill this process.
import { setMaxListeners } from "node:events";
import { appendFileSync } from "node:fs";
import { relative } from "node:path";
import { inject, TestRunner } from "vitest";

const { trials, journal, until } = inject("mutation");
const note = (entry) => appendFileSync(journal, `${JSON.stringify(entry)}\n`);
const caught = new Set();
let isSpoiled = false;
const open = () => trials.filter(({ number }) => !caught.has(number) && !isSpoiled && Date.now() < until);

/** What `action` throws with this mutant on, if anything. */
async function failureOf(action, number) {
  Object.assign(globalThis, { activeMutant: number, wasMutated: false });
  try {
    await action();
  } catch (error) {
    return String(error?.message ?? error).slice(0, 100);
  }
}

function start(trial) {
  note({ ...trial, pid: process.pid, deadline: Date.now() + 12_000 + 5 * trial.ms });
}

function end(trial, failure) {
  if (failure !== undefined) caught.add(trial.number);
  note({ ...trial, failure, hasEnded: true });
}

export default class extends TestRunner {
  async importFile(path, source) {
    if (!trials || source === "setup") return super.importFile(path, source);
    const trial = open().find(({ file }) => file === relative(".", path));
    if (!trial) return;
    if (!trial.isCold) return super.importFile(path, source);
    start({ ...trial, ms: trial.ms + 2000 });
    const failure = await failureOf(() => super.importFile(path, source), trial.number);
    if (failure !== undefined) end(trial, `on load: ${failure}`);
    else note({});
  }

  async runTask(test) {
    const body = TestRunner.getTestFn(test);
    if (!trials) return body();
    setMaxListeners(0, test.context.signal);
    for (const trial of open().filter(({ id }) => id === test.id)) {
      start(trial);
      const failure = await failureOf(body, trial.number);
      if (trial.isCold) return end(trial, failure);
      // Code that runs only once, such as the loading of a kernel, may have run before this trial.
      const wasMissed = !globalThis.wasMutated;
      // Mutants share this process, so a failure counts only if the test passes again with none on.
      if (failure !== undefined) start(trial);
      isSpoiled = failure !== undefined && (await failureOf(body)) !== undefined;
      globalThis.activeMutant = undefined;
      if (isSpoiled || wasMissed) note({ ...trial, isSpoiled: true, hasEnded: true });
      else end(trial, failure);
      if (isSpoiled) return;
    }
  }
}
