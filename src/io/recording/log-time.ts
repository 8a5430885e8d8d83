import { fail, quote } from "../../errors.js";
import { parseStamp } from "../../stamp.js";

/**
 * A log time: nanoseconds since the epoch, or text. Text is seconds since the epoch (`"1700000000.5"`), seconds
 * from the recording's start (`"+2.5"`), or an ISO 8601 date with its zone (`"2023-11-14T22:13:20.5Z"`).
 */
export type LogTime = bigint | string;

/** March 1973. A wall clock is past it, and a simulated clock or an offset is before it. */
const WALL_CLOCK = 10n ** 17n;
const DATE = /^(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;

/** A time in nanoseconds since the epoch. */
export function resolveTime(time: LogTime, recordingStart: bigint): bigint {
  if (typeof time === "bigint") return time;
  if (typeof time !== "string") fail("bad-argument", `a time is a bigint of nanoseconds or a string, not ${time}`);
  const seconds = parseStamp(time.replace(/^\+/, ""));
  if (seconds !== undefined) {
    const isOffset = time.startsWith("+") || (seconds < WALL_CLOCK && recordingStart >= WALL_CLOCK);
    return isOffset ? recordingStart + seconds : seconds;
  }
  const [, date, fraction = "", zone] = DATE.exec(time) ?? [];
  const milliseconds = Date.parse(`${date?.replace(" ", "T")}${zone}`);
  if (!Number.isNaN(milliseconds)) return BigInt(milliseconds) * 1_000_000n + (parseStamp(`0${fraction}`) ?? 0n);
  return fail("bad-argument", `${quote(time)} is no time; write 1700000000.5, +2.5 or 2023-11-14T22:13:20Z`);
}
