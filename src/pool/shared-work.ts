import { OrderedWork } from "./in-order.js";
import type { Task } from "./task.js";
import type { Threads } from "./threads.js";

/** A task's input, with a guess at its time and at the memory that it holds. */
export interface Portion<In> {
  readonly input: In;
  readonly ms: number;
  readonly bytes: number;
}

/**
 * Lends threads to a codec, which is synchronous. The codec yields where it must wait for one, as it does for more
 * input, and its driver then awaits `takePause`.
 */
export class SharedWork {
  readonly #threads: Threads;
  #pause: Promise<unknown> | undefined;

  constructor(threads: Threads) {
    this.#threads = threads;
  }

  /** Tells of work that is sure to come, so that threads start now. */
  expect(ms: number): void {
    this.#threads.expect(ms);
  }

  /** The task's results in order, and `undefined` before each, where the codec must pause. */
  *results<In, Out>(task: Task<In, Out>, portions: Iterable<Portion<In>>): Generator<Out | undefined> {
    const line = new OrderedWork<Out>(this.#threads.ahead);
    for (const { input, ms, bytes } of portions) {
      line.add({ result: this.#threads.run(task, input, { ms }), bytes });
      while (line.isDue) yield* this.#awaited(line.take());
    }
    while (!line.isEmpty) yield* this.#awaited(line.take());
  }

  /** What the codec has just paused for, if that is a task. It rejects where the task fails. */
  takePause(): Promise<unknown> | undefined {
    const pause = this.#pause;
    this.#pause = undefined;
    return pause;
  }

  *#awaited<Out>(promise: Promise<Out>): Generator<Out | undefined> {
    let result: Out | undefined;
    this.#pause = promise.then((value) => (result = value));
    yield;
    yield result;
  }
}
