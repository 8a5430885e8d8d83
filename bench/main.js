// `npm run bench`. Exits with 1 if pointfield fails or gives a wrong value, and with 0 if it only misses a target.
import { jobsFor } from "./jobs.js";
import { isOurs, measure } from "./measure.js";
import { parseOptions } from "./options.js";
import { jobReport, preamble, summary } from "./report.js";

/** @import { Job, Result } from "./types.js" */

const options = parseOptions();
const jobs = jobsFor(options.points).filter(
  ({ name, contenders }) => (options.only?.test(name) ?? true) && contenders.some(isChosen),
);
if (jobs.length === 0) {
  const choices = jobsFor(options.points).map(({ name, contenders }) => `  ${name}: ${contenders.join(", ")}`);
  console.error(`Nothing matches. The jobs and their contenders:\n${choices.join("\n")}`);
  process.exit(2);
}

/** Our results, kept because one job's target can refer to another job. @type {Map<Job, Result>} */
const ourResults = new Map();

console.log(`${preamble(options)}\n`);
const rows = [];
for (const job of jobs) {
  const row = await runJob(job);
  rows.push(row);
  console.log(`${jobReport(row, options.markdown)}\n`);
}
console.log(summary(rows, options.markdown));

const results = [...rows.flatMap((row) => row.results), ...ourResults.values()];
if (results.some(({ role, status }) => isOurs(role) && status === "failed")) process.exitCode = 1;

async function runJob(/** @type {Job} */ job) {
  const results = [];
  for (const name of job.contenders.filter(isChosen)) {
    results.push(await (name === "pointfield" ? measureOurs(job) : measure(job, name, options.runs)));
  }
  const ours = ourResults.get(job);
  const others = results.filter(({ role, status }) => role !== "ours" && status === "ok");
  const verdicts = [];
  for (const { judge } of job.targets) {
    verdicts.push(ours?.status === "ok" ? await judge(ours, others, measureOurs) : undefined);
  }
  return { job, results, verdicts };
}

async function measureOurs(/** @type {Job} */ job) {
  if (!ourResults.has(job)) ourResults.set(job, await measure(job, "pointfield", options.runs));
  return ourResults.get(job);
}

function isChosen(/** @type {string} */ contender) {
  return options.contenders?.test(contender) ?? true;
}
