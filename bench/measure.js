import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { cached, inScratchFolder } from "./cache.js";
import { check } from "./checks.js";
import { CONTENDERS, installed, NotInstalled } from "./contenders.js";
import { run } from "./spawn.js";

/** @import { Job, Request, Result } from "./types.js" */

/** A contender starts no further run after so long, which keeps slow peers from filling the benchmark's time. */
export const SECONDS_PER_CONTENDER = 4;

/**
 * glibc keeps freed memory, so that after the warm-up no contender pays for first touching a page. On virtual
 * machines that can cost more than the job. Whole processes run with the defaults, as users run them.
 */
export const WARM_HEAP = { MALLOC_MMAP_MAX_: "0", MALLOC_TRIM_THRESHOLD_: String(2 ** 34) };

/**
 * Times one contender in one job, and checks what it produced. Whatever goes wrong is told in the result.
 * @param {Job} job
 * @param {string} contender
 * @param {number} runs
 * @returns {Promise<Result>}
 */
export async function measure(job, contender, runs) {
  const { role } = CONTENDERS[contender];
  try {
    return {
      contender,
      role,
      status: "ok",
      ...(await inScratchFolder((folder) => attempt(job, contender, runs, folder))),
    };
  } catch (error) {
    return { contender, role, status: error instanceof NotInstalled ? "skipped" : "failed", note: error.message };
  }
}

/** Whether a role is pointfield's, on all cores or on one. */
export const isOurs = (/** @type {string} */ role) => role === "ours" || role === "one thread";

async function attempt(job, name, runs, folder) {
  const { role, command } = installed(name);
  /** @type {Request} */
  const request = {
    task: job.task,
    input: await cached(job.input),
    sample: job.sample && role === "floor" ? await cached(job.sample) : undefined,
    output: join(folder, job.output ?? "out"),
    encoding: job.encoding ?? "binary",
    calls: job.calls,
    onNode24: job.onNode24,
    runs,
    seconds: SECONDS_PER_CONTENDER,
  };
  const time = job.wholeProcess ? timeFromOutside : timeInHarness;
  const { ms, answer, peakBytes } = time(await command(request), request);

  const losses = role === "floor" ? [] : await check(job, request, answer);
  if (isOurs(role) && losses.some((loss) => !job.lostInInput?.test(loss))) throw new Error(losses.join(", "));

  // The first run is the warm-up. It counts only where it alone used up the time.
  const times = (ms.length > 1 ? ms.slice(1) : ms).sort((a, b) => a - b);
  const median = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
  const output = statSync(request.output, { throwIfNoEntry: false });
  return { note: losses.join(", "), times, median, peakBytes, outputBytes: output?.isFile() ? output.size : undefined };
}

function timeInHarness(command) {
  const { stdout, peakBytes } = run(command, WARM_HEAP);
  const answer = JSON.parse(stdout.trimEnd().split("\n").at(-1));
  return { ms: answer.ms, answer, peakBytes };
}

function timeFromOutside(command, { output, runs, seconds }) {
  const deadline = performance.now() + seconds * 1000;
  const all = [];
  do {
    rmSync(output, { recursive: true, force: true });
    all.push(run(command));
  } while (all.length <= runs && performance.now() < deadline);
  const peakBytes = Math.max(...all.map((each) => each.peakBytes ?? 0)) || undefined;
  return { ms: all.map(({ ms }) => ms), answer: all.at(-1).stdout, peakBytes };
}
