// Results as aligned text or as Markdown.
import { cpus, totalmem } from "node:os";
import { SECONDS_PER_CONTENDER, WARM_HEAP } from "./measure.js";

/** @import { Job, Result, Verdict } from "./types.js" */
/** @typedef {{ job: Job, results: Result[], verdicts: (Verdict | undefined)[] }} Row */

/** The machine and the method. */
export function preamble(/** @type {{ points: number, runs: number }} */ { points, runs }) {
  const allocator = Object.entries(WARM_HEAP).map(([name, value]) => `${name}=${value}`);
  return [
    `${cpus()[0]?.model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}.`,
    `${points.toLocaleString("en")} points. Medians of up to ${runs} runs after a warm-up.`,
    `No run starts after ${SECONDS_PER_CONTENDER} s; a warm-up that takes longer is the one run.`,
    `In process, every contender has \`${allocator.join(" ")}\`; whole processes have the defaults.`,
  ].join("\n");
}

/** Every contender of one job. */
export function jobReport(/** @type {Row} */ { job, results }, /** @type {boolean} */ markdown) {
  const lines = results.map(({ contender, role, status, note, times, median, peakBytes, outputBytes }) => {
    const name = role === "floor" ? `floor: ${contender}` : contender;
    if (status !== "ok") return [name, status, "", "", "", "", note];
    const spread = `${duration(times[0])} to ${duration(times.at(-1))}`;
    const values = role === "floor" ? "" : note || "exact";
    return [name, duration(median), spread, String(times.length), megabytes(peakBytes), megabytes(outputBytes), values];
  });
  return table([job.name, "median", "spread", "runs", "peak memory", "output", "values"], lines, markdown);
}

/** The two tables of targets, and a count of each outcome. */
export function summary(/** @type {Row[]} */ rows, /** @type {boolean} */ markdown) {
  const tables = ["in process", "whole process"].flatMap((title) => {
    const chosen = rows.filter(({ job }) => Boolean(job.wholeProcess) === (title === "whole process"));
    const head = [title, "pointfield", "on one thread", "fastest peer", "floor", "target", "measured", "result"];
    return chosen.length > 0 ? [table(head, chosen.flatMap(summaryLines), markdown)] : [];
  });
  const outcomes = rows.flatMap(({ verdicts }) => verdicts.map(outcome));
  const counts = ["met", "missed", "not judged"].map(
    (kind) => `${outcomes.filter((each) => each === kind).length} ${kind}`,
  );
  return [...tables, `Targets: ${counts.join(", ")}.`].join("\n\n");
}

function summaryLines({ job, results, verdicts }) {
  const fastest = (role) =>
    results.filter((result) => result.role === role && result.status === "ok").sort((a, b) => a.median - b.median)[0];
  const named = (result) => (result ? `${duration(result.median)} (${result.contender})` : "");
  const ours = results.find(({ contender }) => contender === "pointfield");
  const single = fastest("one thread");
  const ourTime = ours?.status === "ok" ? duration(ours.median) : (ours?.status ?? "");
  const figures = [
    job.name,
    ourTime,
    single ? duration(single.median) : "",
    named(fastest("peer")),
    named(fastest("floor")),
  ];
  if (job.targets.length === 0) return [[...figures, "", "", ""]];
  return job.targets.map(({ label }, i) => [
    ...(i === 0 ? figures : figures.map(() => "")),
    label,
    verdicts[i]?.figure ?? "",
    outcome(verdicts[i]),
  ]);
}

function outcome(verdict) {
  if (!verdict) return "not judged";
  return verdict.met ? "met" : "missed";
}

function table(head, lines, markdown) {
  if (markdown) {
    const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
    return [head, head.map(() => "---"), ...lines].map(line).join("\n");
  }
  const widths = head.map((title, i) => Math.max(title.length, ...lines.map((cells) => cells[i].length)));
  const line = (cells) =>
    cells
      .map((cell, i) => cell.padEnd(widths[i]))
      .join("  ")
      .trimEnd();
  return [head, head.map((title) => "-".repeat(title.length)), ...lines].map(line).join("\n");
}

function duration(ms) {
  const [value, unit] = ms < 0.1 ? [ms * 1000, "µs"] : [ms, "ms"];
  return `${value < 100 ? value.toPrecision(3) : Math.round(value)} ${unit}`;
}

function megabytes(bytes) {
  return bytes === undefined ? "" : `${(bytes / 1e6).toFixed(1)} MB`;
}
