import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { untilAborted } from "../src/abort.js";
import type { Cloud } from "../src/cloud.js";
import type { ErrorCode } from "../src/errors.js";
import { fail, messageOf, PointfieldError } from "../src/errors.js";
import { applyOperations } from "../src/jobs/convert/operations.js";
import type { TabletopOptions } from "../src/ops/tabletop/options.js";
import type { Tabletop } from "../src/ops/tabletop/tabletop.js";

/** Synchronous work that can take minutes, during which its thread hears no signal. */
export const LONG_WORK = {
  applyOperations,
  segmentTabletop: async (cloud: Cloud, options: TabletopOptions): Promise<Tabletop> =>
    (await import("../src/ops/index.js")).segmentTabletop(cloud, options),
};

type Work = typeof LONG_WORK;

/** What the thread is asked. */
export interface WorkRequest {
  name: keyof Work;
  args: unknown[];
}

/** What it answers. */
export type WorkAnswer = { result: unknown } | { code: ErrorCode; message: string };

/** In points times passes over them. Less takes about half a second, which nobody needs to interrupt. */
const WORTH_A_THREAD = 5e6;
const IDLE_MS = 1000;

/** A thread that has just finished, for the next cloud of the same job. */
let resting: { worker: Worker; timer: NodeJS.Timeout } | undefined;

/** Does long work on a thread that the signal can end. Short work, and work that nobody can stop, is done here. */
export async function doLongWork<Name extends keyof Work>(
  name: Name,
  [cloud, ...rest]: Parameters<Work[Name]>,
  cost: number,
  signal: AbortSignal | undefined,
): Promise<Awaited<ReturnType<Work[Name]>>> {
  const worker = signal && cost >= WORTH_A_THREAD ? await takeWorker() : undefined;
  if (!worker) return Reflect.apply(LONG_WORK[name], undefined, [cloud, ...rest]);
  let answer: WorkAnswer;
  try {
    // A copy, since posting a view would copy all of the chunk behind it.
    const data = new Uint8Array(cloud.data);
    worker.postMessage({ name, args: [{ ...cloud, data }, ...rest] } satisfies WorkRequest, [data.buffer]);
    [answer] = await untilAborted(once(worker, "message"), signal);
  } catch (cause) {
    void worker.terminate();
    if (cause instanceof PointfieldError) throw cause;
    throw new PointfieldError("io", `the thread of an operation failed: ${messageOf(cause)}`, { cause });
  }
  release(worker);
  if ("code" in answer) fail(answer.code, answer.message);
  return answer.result as Awaited<ReturnType<Work[Name]>>;
}

// The thread gets work only after it has reported, so where it cannot start, as in a bundle, nothing is lost.
async function takeWorker(): Promise<Worker | undefined> {
  if (resting) {
    const { worker, timer } = resting;
    resting = undefined;
    clearTimeout(timer);
    worker.ref();
    return worker;
  }
  try {
    const { Worker } = await import("node:worker_threads");
    const worker = new Worker(new URL("./long-work-worker.js", import.meta.url), { execArgv: [] });
    await once(worker, "message");
    return worker;
  } catch {
    return undefined;
  }
}

// A resting thread does not keep the process alive, and soon gives its memory back.
function release(worker: Worker): void {
  if (resting) return void worker.terminate();
  worker.unref();
  const timer = setTimeout(() => {
    resting = undefined;
    void worker.terminate();
  }, IDLE_MS).unref();
  resting = { worker, timer };
}
