import { type ErrorCode, fail, located, PointfieldError } from "../errors.js";
import type { LossOptions, Warn } from "../report.js";
import { isDoubt } from "./doubts.js";
import type { DecodeOptions, RecordingOptions } from "./options.js";

const DAMAGE: readonly ErrorCode[] = ["truncated", "corrupt", "bad-header", "bad-data", "bad-layout", "limit"];

/** Whether an error comes from what a file holds, and not from the caller or the system. */
export function isDamage(error: unknown): error is PointfieldError {
  return error instanceof PointfieldError && DAMAGE.includes(error.code);
}

/** Throws the error with its place or, under `skipDamaged`, warns that `what` is skipped. */
export function skipOrThrow(error: unknown, place: string, what: string, options: RecordingOptions): void {
  if (!options.skipDamaged || !isDamage(error)) throw located(error, place);
  options.onWarning?.({ code: "damaged", message: `skipped ${what}: ${place}: ${error.message}` });
}

/** The caller's `onWarning` or, under `strict`, one that refuses an input which is cut short or damaged. */
export function refusingDamage({ strict, onWarning }: LossOptions & DecodeOptions): Warn | undefined {
  if (!strict) return onWarning;
  return (warning) => {
    if ((warning.code === "truncated" || warning.code === "damaged") && !isDoubt(warning)) {
      fail("lossy", `refused as strict: ${warning.message}`);
    }
    onWarning?.(warning);
  };
}
