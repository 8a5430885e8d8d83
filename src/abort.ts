import { checkAborted } from "./errors.js";

// One listener serves all that wait on a signal, since Node prints a warning at the eleventh.
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

function waitersOn(signal: AbortSignal): Set<() => void> {
  const known = waiting.get(signal);
  if (known) return known;
  const waiters = new Set<() => void>();
  waiting.set(signal, waiters);
  signal.addEventListener("abort", () => waiters.forEach((wake) => void wake()), { once: true });
  return waiters;
}

/** The outcome of work that may never end, or an `aborted` error as soon as the signal fires. */
export async function untilAborted<T>(work: T | Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  const waiters = waitersOn(signal);
  let wake = (): void => {};
  const aborted = new Promise<undefined>((resolve) => {
    wake = () => resolve(undefined);
  });
  if (signal.aborted) wake();
  waiters.add(wake);
  try {
    const outcome = await Promise.race([work, aborted]);
    checkAborted(signal);
    return outcome as T;
  } finally {
    waiters.delete(wake);
  }
}

/** The same items, which end in an `aborted` error as soon as the signal fires, even where their source is silent. */
export async function* abortable<T>(
  items: Iterable<T> | AsyncIterable<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<T> {
  if (!signal) return yield* items;
  const iterator = (async function* (): AsyncGenerator<T> {
    yield* items;
  })();
  try {
    for (
      let next = await untilAborted(iterator.next(), signal);
      !next.done;
      next = await untilAborted(iterator.next(), signal)
    ) {
      yield next.value;
    }
  } finally {
    // A silent source hears of its end only when it next speaks.
    const ended = iterator.return(undefined);
    if (signal.aborted) ended.catch(() => {});
    else await ended;
  }
}
