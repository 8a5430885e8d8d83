/** Why an operation failed. Codes are stable, though more may be added; messages may be reworded. */
export type ErrorCode =
  /** The input ends before the data that it announces. */
  | "truncated"
  /** A header cannot be read or contradicts itself. */
  | "bad-header"
  /** A value, row or record cannot be read. */
  | "bad-data"
  /** A compressed block is damaged or a checksum differs. */
  | "corrupt"
  /** A cloud's fields, steps and shape do not fit together. */
  | "bad-layout"
  /** A cloud lacks the fields that were asked for. */
  | "field-mismatch"
  /** An index lies outside its collection, or a value outside its datatype. */
  | "out-of-range"
  /** An argument or option is wrong, or is missing where there are several choices. */
  | "bad-argument"
  /** A file or topic does not exist. */
  | "not-found"
  /** The input is in no known format, or uses a feature that is not implemented. */
  | "unsupported"
  /** The input exceeds one of the `Limits`. */
  | "limit"
  /** A `strict` conversion would have lost something. */
  | "lossy"
  /** The `signal` was aborted. */
  | "aborted"
  /** The file system or network failed. */
  | "io";

/** Every failure of this library. Its message names the cause, the place and the numbers. */
export class PointfieldError extends Error {
  override readonly name = "PointfieldError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Throws a `PointfieldError`. Being an expression, it fits after `??`. */
export function fail(code: ErrorCode, message: string): never {
  throw new PointfieldError(code, message);
}

/** The same error with `place` in front of its message. Other errors are the caller's or bugs, and pass unchanged. */
export function located(error: unknown, place: string | undefined): unknown {
  if (!(error instanceof PointfieldError) || place === undefined) return error;
  // Outside quotes, a backtick marks the name of an option.
  const named = place.includes("`") && !place.includes('"') ? quote(place) : printable(place);
  return new PointfieldError(error.code, `${named}: ${error.message}`, { cause: error.cause });
}

/** The same items, with `place` in front of the message of any error. */
export async function* locating<T>(place: string | undefined, items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    throw located(error, place);
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Text with its control characters spelled out, so that it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const LONGEST_QUOTE = 120;

/** Text from a user's data, quoted and shortened for a message. */
export function quote(text: string): string {
  return `"${printable(text.slice(0, LONGEST_QUOTE))}${text.length > LONGEST_QUOTE ? "…" : ""}"`;
}

/** A count with its noun: "1 point", "2 points". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Throws an `aborted` error once the signal has fired. */
export function checkAborted(signal: { readonly aborted: boolean; readonly reason?: unknown } | undefined): void {
  if (signal?.aborted) throw new PointfieldError("aborted", "stopped before the end", { cause: signal.reason });
}
