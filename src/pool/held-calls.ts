import type { Started } from "./in-order.js";
import { inOrder } from "./in-order.js";

/** Holds back what is reported while work is started ahead, so that it is heard as if nothing ran ahead. */
export class HeldCalls {
  /** Undefined while no work is being started. */
  #held: (() => void)[] | undefined;

  /** The same callback, whose calls wait for the turn of the work that is being started. */
  readonly inTurn =
    <Args extends unknown[]>(callback: (...args: Args) => void) =>
    (...args: Args): void => {
      if (this.#held) this.#held.push(() => callback(...args));
      else callback(...args);
    };

  /** The results of work in order, each after the calls that were made while it was started. */
  async *inOrder<T>(work: AsyncIterable<Started<T>>, ahead: number): AsyncGenerator<T> {
    const turns: (() => void)[][] = [];
    const endTurn = (): void => {
      for (const call of turns.shift() ?? []) call();
    };
    try {
      for await (const result of inOrder(this.#holding(work, turns), ahead)) {
        endTurn();
        yield result;
      }
    } catch (error) {
      endTurn();
      throw error;
    }
    endTurn();
  }

  async *#holding<T>(work: AsyncIterable<T>, turns: (() => void)[][]): AsyncGenerator<T> {
    const startTurn = (): void => {
      this.#held = [];
      turns.push(this.#held);
    };
    try {
      startTurn();
      for await (const started of work) {
        this.#held = undefined;
        yield started;
        startTurn();
      }
    } finally {
      this.#held = undefined;
    }
  }
}
