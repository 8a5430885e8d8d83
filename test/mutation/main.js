// npm run mutate -- [--seed 1] [--count 300] [--seconds 10] [--minutes N]
// Makes small faults in the source, one at a time, and lists those that no test notices. See docs/architecture.md.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { allMutants, digest } from "./mutants.js";
import { startRunner } from "./runner.js";

const DEFAULTS = { seed: 1, count: 300, seconds: 10, minutes: Infinity };
const flags = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: "string" }]));
const { values } = parseArgs({ options: flags });
const [seed, count, seconds, minutes] = Object.entries(DEFAULTS).map(([name, usual]) => Number(values[name] ?? usual));
const until = Date.now() + Math.min(minutes, 1e6) * 60_000;
const hasTime = () => Date.now() < until;
const print = (line) => process.stdout.write(`${line}\n`);

/** Most mutants fall to their quickest tests, so all get this long before any gets its `seconds`. */
const FIRST_ROUND_MS = 200;
/** About what it costs to load one more test file. */
const FILE_MS = 150;
const NO_MUTANT = -1;

const all = allMutants(seed);
const sample = all.slice(0, count).map((mutant, number) => ({ ...mutant, number }));

// Results are kept, so that a run can be resumed, and new tests are tried only on what survived.
const FOLDER = "out/mutation";
const STATE = `${FOLDER}/${digest(sample.map(({ id }) => id).join())}.json`;
mkdirSync(FOLDER, { recursive: true });
const { surveys = {}, results = {} } = existsSync(STATE) ? JSON.parse(readFileSync(STATE, "utf8")) : {};
const save = () => writeFileSync(STATE, JSON.stringify({ surveys, results }));
// `passed` lists tests, `spoiled` those that need a process of their own, and `survived` the files that had their turn.
for (const { number } of sample) results[number] ??= { passed: [], spoiled: [], survived: [] };

const runner = await startRunner(sample, `${FOLDER}/journal`);
const versions = Object.fromEntries(runner.files.map((file) => [file, digest(file + readFileSync(file, "utf8"))]));
const turnOf = (file) => `${versions[file]} ${seconds}`;
const filesLeftFor = ({ number }) =>
  results[number].caught ? [] : runner.files.filter((file) => !results[number].survived.includes(turnOf(file)));

/** A trial for each test that could notice a mutant, the most promising first. A cold one needs its own process. */
function trialsOf({ number, file: mutated }, files) {
  const nearness = (other) => (other === mutated ? 1 : dirname(other) === dirname(mutated) ? 0.1 : 0);
  const trialsIn = (file, { tests, touchedOnLoad }) =>
    tests.flatMap(({ id, ms, touched }) => {
      const trial = { number, file, id, ms, key: `${versions[file]} ${id}` };
      const cost = dirname(file) === `test/${dirname(mutated)}` ? ms / 10 : ms;
      if (touched.includes(number))
        return { ...trial, rank: cost, isCold: results[number].spoiled.includes(trial.key) };
      if (!touchedOnLoad.includes(number)) return [];
      // A constant is touched by every file that loads it, so tests that run the code around it come first.
      const promise = Math.max(0.01, ...touched.map((other) => nearness(sample[other].file)));
      return { ...trial, rank: (cost + 5) / promise, isCold: true };
    });
  return files.flatMap((file) => trialsIn(file, surveys[versions[file]])).sort((a, b) => a.rank - b.rank);
}

/** Those of a mutant's first trials that fit in `budget` milliseconds, and have not been run. */
function pending(mutant, budget) {
  const files = new Set();
  let spent = 0;
  const fitting = trialsOf(mutant, filesLeftFor(mutant)).filter(({ file, ms }) => {
    if (spent > 0 && spent + ms > budget) return false;
    spent += ms + (files.has(file) ? 0 : FILE_MS);
    return files.add(file);
  });
  return fitting.filter(({ key }) => !results[mutant.number].passed.includes(key));
}

/** Whether a cold trial's test also fails with no mutant on, as one does that needs the tests before it. */
async function failsAnyway({ file, id, ms, isCold }) {
  if (!isCold) return false;
  const [control] = await runner.attempt([{ number: NO_MUTANT, file, id, ms, isCold }], Infinity);
  return !control || control.failure !== undefined;
}

/** Runs the trials that `choose` gives, until it gives none or no more of them end. */
async function exhaust(choose) {
  for (let trials = choose(); trials.length > 0 && hasTime(); trials = choose()) {
    const ended = await runner.attempt(trials, until);
    if (ended.length === 0) return;
    for (const trial of ended) {
      const { number, file, key, failure, isSpoiled } = trial;
      if (failure !== undefined && !(await failsAnyway(trial))) results[number].caught = `${file}: ${failure}`;
      else results[number][isSpoiled ? "spoiled" : "passed"].push(key);
    }
    save();
  }
}

for (const file of runner.files) {
  if (hasTime()) surveys[versions[file]] ??= await runner.survey(file);
  save();
}
for (const budget of [FIRST_ROUND_MS, seconds * 1000]) {
  if (hasTime()) await exhaust(() => sample.flatMap((each) => pending(each, budget)).filter(({ isCold }) => !isCold));
}
for (const mutant of sample) {
  if (hasTime()) await exhaust(() => pending(mutant, seconds * 1000).map((trial) => ({ ...trial, isCold: true })));
  if (hasTime()) results[mutant.number].survived.push(...filesLeftFor(mutant).map(turnOf));
}
save();
await runner.close();

const survivors = sample.filter((mutant) => !results[mutant.number].caught && filesLeftFor(mutant).length === 0);
for (const mutant of survivors) {
  const { number, file, line, what } = mutant;
  const tried = `${results[number].passed.length} of ${trialsOf(mutant, runner.files).length} tests tried`;
  print(`${number} ${file}:${line}  ${what}  (${tried})`);
}
const caught = sample.filter(({ number }) => results[number].caught).length;
print(`${caught} caught and ${survivors.length} survived, in a sample of ${sample.length} from ${all.length}`);
if (caught + survivors.length < sample.length) print("Time is up; run again to go on.");
