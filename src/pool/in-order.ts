/** Work that is under way. */
export interface Started<T> {
  readonly result: Promise<T>;
  /** The memory that it holds until its result is taken. */
  readonly bytes: number;
  /** Whether it only keeps its place in the order, and occupies no thread. */
  readonly isIdle?: boolean;
  /** Whether nothing further may be started before its result is taken. */
  readonly isBarrier?: boolean;
}

/** No further work is started while this much is held. */
export const MOST_HELD_BYTES = 2 ** 26;

/** Work whose results are taken in the order in which it was started. */
export class OrderedWork<T> {
  readonly #ahead: number;
  readonly #line: (Started<T> & { isDone: boolean })[] = [];
  #busy = 0;
  #bytes = 0;

  /** At most `ahead` pieces of work are under way. */
  constructor(ahead: number) {
    this.#ahead = ahead;
  }

  add(started: Started<T>): void {
    const entry = { ...started, isDone: started.isIdle ?? false };
    // This also keeps a failure whose turn never comes from being an unhandled rejection.
    const mark = (): boolean => (entry.isDone = true);
    started.result.then(mark, mark);
    this.#line.push(entry);
    this.#count(entry, 1);
  }

  /** Whether the next result is there, or must be waited for before more work is added. */
  get isDue(): boolean {
    if (this.isEmpty) return false;
    const isFull = this.#busy >= this.#ahead || this.#bytes >= MOST_HELD_BYTES;
    return isFull || this.#line[0].isDone || this.#line.at(-1)?.isBarrier === true;
  }

  get isEmpty(): boolean {
    return this.#line.length === 0;
  }

  /** The result of the oldest work. */
  take(): Promise<T> {
    const oldest = this.#line.shift() as Started<T>;
    this.#count(oldest, -1);
    return oldest.result;
  }

  #count({ bytes, isIdle }: Started<T>, sign: 1 | -1): void {
    this.#bytes += sign * bytes;
    if (!isIdle) this.#busy += sign;
  }
}

/** The results of work, in order. A failure to start some is thrown in its turn, after all results before it. */
export async function* inOrder<T>(work: AsyncIterable<Started<T>>, ahead: number): AsyncGenerator<T> {
  const line = new OrderedWork<T>(ahead);
  for await (const started of withFailureLast(work)) {
    line.add(started);
    while (line.isDue) yield await line.take();
  }
  while (!line.isEmpty) yield await line.take();
}

async function* withFailureLast<T>(work: AsyncIterable<Started<T>>): AsyncGenerator<Started<T>> {
  try {
    yield* work;
  } catch (error) {
    yield { result: Promise.reject(error), bytes: 0 };
  }
}
