import { checkAborted } from "../errors.js";

/** An `AbortSignal`, or any object whose `aborted` getter looks at a clock or at memory that threads share. */
export interface StopSignal {
  readonly aborted: boolean;
  /** Becomes the `cause` of the error. */
  readonly reason?: unknown;
}

/** How to stop a long operation. */
export interface StopOptions {
  /**
   * Read at the start and again and again during the work, which ends in an `aborted` error once it is set. No timer
   * or event runs during an operation, so only a getter can change its answer by then.
   */
  signal?: StopSignal;
}

// A getter may cost as much as a search, so it is not read for every point.
const STEPS_BETWEEN_CHECKS = 256;

/** `checkAborted` for a loop over points: it reads the signal at step 0 and then now and again. */
export function checkAbortedAt(step: number, signal: StopSignal | undefined): void {
  if (step % STEPS_BETWEEN_CHECKS === 0) checkAborted(signal);
}
