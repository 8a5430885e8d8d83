import { untilAborted } from "../abort.js";
import { checkAborted, fail } from "../errors.js";
import { Pool } from "./pool.js";
import type { Task, TaskWorker } from "./task.js";

/** How a job shares its work among threads. Its output is the same whatever they are. */
export interface ThreadOptions {
  /** The most threads that work at once, the calling one included. Default: the number of cores. */
  jobs?: number;
  /**
   * Starts a worker whose script calls `serveTasks`. Without it, all work is done on the calling thread, except in
   * `pointfield/node`, which starts its own. Jobs that are given the same function share its workers.
   */
  startWorker?: () => TaskWorker;
}

/** What a task will take. */
export interface Effort {
  /** A rough guess. It decides only where the task runs. */
  readonly ms: number;
  /** Whether the caller is done with the buffers behind the input, which can then be moved without a copy. */
  readonly isOwned?: boolean;
}

/** Starting a thread costs about this much. A job earns one with each such amount of work. */
const START_MS = 40;
/** Less is done sooner than it is sent. */
const WORTH_SENDING_MS = 0.1;
/** More would keep the calling thread from hearing its signal for too long. */
const LONG_MS = 500;

const pools = new WeakMap<() => TaskWorker, Pool>();

/** One job's share of the pool. */
export class Threads {
  /** The calling thread included. */
  readonly count: number;
  readonly #pool: Pool | undefined;
  readonly #signal: AbortSignal | undefined;
  #offeredMs = 0;

  constructor({ jobs, startWorker, signal }: ThreadOptions & { signal?: AbortSignal }) {
    checkThreadOptions({ jobs, startWorker });
    this.count = jobs ?? globalThis.navigator?.hardwareConcurrency ?? 1;
    this.#signal = signal;
    if (startWorker && !pools.has(startWorker)) pools.set(startWorker, new Pool(startWorker));
    this.#pool = startWorker && pools.get(startWorker);
  }

  /** How many tasks to have under way, so that no thread runs dry. */
  get ahead(): number {
    return this.count === 1 ? 1 : 2 * this.count + 1;
  }

  /** Tells of work that is sure to come, so that threads start now and not after the first of it. */
  expect(ms: number): void {
    this.#pool?.grow(Math.min(this.count - 1, Math.floor(ms / START_MS)));
  }

  /** The task's result, from whichever thread is free. The input must not change meanwhile. */
  async run<In, Out>(task: Task<In, Out>, input: In, { ms, isOwned = false }: Effort): Promise<Out> {
    const [pool, signal] = [this.#pool, this.#signal];
    checkAborted(signal);
    const isLong = signal !== undefined && ms >= LONG_MS;
    const threads = isLong ? this.count : this.count - 1;
    if (!pool || threads === 0 || ms < WORTH_SENDING_MS) return task.run(input);
    // A short task would be done before its own thread had started, so only earlier ones count.
    const earned = isLong ? threads : Math.floor(this.#offeredMs / START_MS);
    this.#offeredMs += ms;
    pool.grow(Math.min(threads, earned, pool.load + 1));
    if (pool.size === 0) return task.run(input);
    try {
      const result = new Promise((resolve, reject) =>
        pool.add({ task, input, isOwned, isLong, threads, signal, resolve, reject }),
      );
      return (await untilAborted(result, signal)) as Out;
    } finally {
      if (signal?.aborted) pool.dropAborted();
    }
  }
}

/** Refuses a number of jobs that is none, and a worker in place of the function that starts one. */
export function checkThreadOptions({ jobs, startWorker }: ThreadOptions): void {
  if (jobs !== undefined && !(Number.isSafeInteger(jobs) && jobs >= 1)) {
    fail("bad-argument", `\`jobs\` must be a whole number from 1, not ${String(jobs)}`);
  }
  if (startWorker !== undefined && typeof startWorker !== "function") {
    fail("bad-argument", "`startWorker` is a function that returns a new worker");
  }
}
