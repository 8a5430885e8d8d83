// One long-lived vitest over the source with its switches, so that no file is transformed twice.
import { readFileSync, writeFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { loadConfigFromFile } from "vite";
import { BaseSequencer, createVitest } from "vitest/node";
import { withSwitches } from "./mutants.js";

/** Tests of the build, of types, and of code that is not mutated. */
const LEFT_OUT = ["test/{cli,docs,fuzz,package,viewer}/**", "**/compression/**", "**/{architecture,types}.*.ts"];

class AsGiven extends BaseSequencer {
  sort = async (files) => files;
}

export async function startRunner(sample, journal) {
  const switches = {
    name: "switches",
    enforce: "pre",
    transform: (code, path) =>
      withSwitches(
        code,
        sample.filter(({ file }) => resolve(file) === path),
      ),
  };
  const { projects, ...usual } = (await loadConfigFromFile({ command: "serve", mode: "test" }, "vitest.config.ts"))
    .config.test;
  const isolated = projects.flatMap(({ test }) => (test.isolate ? test.include : []));
  const options = {
    ...usual,
    config: false,
    watch: false,
    cache: false,
    silent: true,
    reporters: [{}],
    include: ["test/**/*.{test,slow}.ts"],
    exclude: LEFT_OUT,
    runner: "test/mutation/worker.js",
    setupFiles: ["test/mutation/setup.js", ...usual.setupFiles],
    // This spares each file its search for reference tools. A test that lacks one fails, and so takes no part.
    env: { CI: "true" },
    maxWorkers: 1,
    // The files of one run share a process, and each run has a new one.
    isolate: false,
    sequence: { sequencer: AsGiven },
  };
  const vitest = await createVitest("test", options, { plugins: [switches] });
  await vitest.standalone();
  const project = vitest.getRootProject();

  async function run(files, plan) {
    project.provide("mutation", { count: sample.length, journal, ...plan });
    const specifications = files.map(({ file, testIds }) => project.createSpecification(resolve(file), { testIds }));
    await vitest.runTestSpecifications(specifications);
    return specifications;
  }

  /** Runs a file with no mutant on, to learn which tests pass, how long they take and which mutants they touch. */
  async function survey(file) {
    const [{ testModule }] = await run([{ file }]);
    const tests = [...testModule.children.allTests("passed")].map((test) => ({
      id: test.id,
      ms: test.diagnostic().duration,
      touched: test.meta().touched ?? [],
    }));
    return { tests, touchedOnLoad: testModule.meta().touched ?? [] };
  }

  /** Runs trials in a new process until a time, and gives those that have ended, each with its `failure` if any. */
  async function attempt(wanted, until) {
    // A file that replaces modules shares no process.
    const shared = wanted.filter(({ file }) => !isolated.includes(file));
    const trials = shared.length > 0 ? shared : wanted.filter(({ file }) => file === wanted[0].file);
    const entries = () => readFileSync(journal, "utf8").split("\n").slice(0, -1).map(JSON.parse);
    writeFileSync(journal, "");
    // Only a signal ends an endless loop.
    const watch = setInterval(() => {
      const { pid, deadline } = entries().at(-1) ?? {};
      if (!(Date.now() > deadline)) return;
      clearInterval(watch);
      process.kill(pid, "SIGKILL");
    }, 1000);
    const idsIn = (file) => trials.filter((trial) => trial.file === file).map(({ id }) => id);
    const files = [...new Set(trials.map(({ file }) => file))].map((file) => ({ file, testIds: idsIn(file) }));
    await run(files, { trials, until });
    clearInterval(watch);
    const last = entries().at(-1);
    const fatal = last?.deadline ? [{ ...last, failure: "it hangs or crashes" }] : [];
    return [...entries().filter(({ hasEnded }) => hasEnded), ...fatal];
  }

  const files = (await vitest.globTestSpecifications()).map(({ moduleId }) => relative(".", moduleId)).sort();
  return { files, survey, attempt, close: () => vitest.close() };
}
