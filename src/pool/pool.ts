import type { Assignment } from "./pool-thread.js";
import { PoolThread } from "./pool-thread.js";
import type { TaskWorker } from "./task.js";

/**
 * The threads that one function starts, which all jobs share. Assignments wait in one line. Whatever no thread has room
 * for is done on the calling thread, which thus counts as one of a job's threads.
 */
export class Pool {
  readonly #startWorker: () => TaskWorker;
  #threads: PoolThread[] = [];
  #waiting: Assignment[] = [];
  /** False once a thread could not start, as in a bundle that lacks its script. */
  #canStart = true;
  #isWorkingHere = false;

  constructor(startWorker: () => TaskWorker) {
    this.#startWorker = startWorker;
  }

  get size(): number {
    return this.#threads.length;
  }

  /** Starts threads until there are so many. */
  grow(size: number): void {
    try {
      while (this.#canStart && this.size < size)
        this.#threads.push(new PoolThread(this.#startWorker(), this.#dispatch));
    } catch {
      this.#canStart = false;
    }
  }

  /** How many assignments are waiting or under way. */
  get load(): number {
    return this.#threads.reduce((sum, { assignments }) => sum + assignments.length, this.#waiting.length);
  }

  add(assignment: Assignment): void {
    this.#waiting.push(assignment);
    this.#dispatch();
  }

  /** Drops the assignments whose signal has fired, and ends the threads that are busy with a long one. */
  dropAborted(): void {
    this.#waiting = this.#waiting.filter(({ signal }) => !signal?.aborted);
    for (const thread of this.#threads) {
      if (thread.assignments.some(({ isLong, signal }) => isLong && signal?.aborted)) thread.end();
    }
    // One that is still starting may have been kept alive for them.
    if (this.#waiting.length === 0) for (const thread of this.#threads) thread.keepAlive(thread.assignments.length > 0);
  }

  readonly #dispatch = (): void => {
    this.#canStart &&= !this.#threads.some(({ state }) => state === "failed");
    this.#threads = this.#threads.filter(({ state }) => state === "starting" || state === "ready");
    this.#waiting = this.#waiting.filter((assignment) => !this.#start(assignment));
    if (this.#waiting.some(({ isLong }) => isLong)) {
      this.grow(1);
      for (const thread of this.#threads) if (thread.state === "starting") thread.keepAlive(true);
    }
    if (this.#isWorkingHere || !this.#waiting.some(this.#mayRunHere)) return;
    this.#isWorkingHere = true;
    // Answers that have arrived are heard first, so that no thread waits while this one works.
    (globalThis.setImmediate ?? setTimeout)(this.#workHere);
  };

  /** False where no thread has room for it. */
  #start(assignment: Assignment): boolean {
    const free = this.#threads.slice(0, assignment.threads).filter((thread) => thread.hasRoomFor(assignment));
    const thread = free.find(({ assignments }) => assignments.length === 0) ?? free[0];
    if (thread && !thread.post(assignment)) void runHere(assignment);
    return thread !== undefined;
  }

  readonly #mayRunHere = ({ isLong }: Assignment): boolean => !isLong || this.size === 0;

  readonly #workHere = async (): Promise<void> => {
    const next = this.#waiting.findIndex(this.#mayRunHere);
    if (next >= 0) await runHere(this.#waiting.splice(next, 1)[0]);
    this.#isWorkingHere = false;
    this.#dispatch();
  };
}

async function runHere({ task, input, resolve, reject }: Assignment): Promise<void> {
  try {
    resolve(await task.run(input));
  } catch (error) {
    reject(error);
  }
}
