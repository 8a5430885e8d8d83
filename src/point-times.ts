import type { Cloud } from "./cloud.js";
import { readColumn } from "./columns.js";
import { isBigInt, isFloat, sizeOf } from "./datatype.js";
import { fail, quote } from "./errors.js";
import { describeType, type Field, requireField } from "./field.js";
import { findMeaning, keyOf } from "./meanings.js";
import type { Warn } from "./report.js";
import { validateCloud } from "./validate.js";

/** What `pointTimes` cannot always tell by itself. */
export interface PointTimesOptions {
  /** Default: the first of `offset_time`, `t`, `time`, `timestamp`, `time_stamp` and `stamps`. */
  field?: string;
  /** Default: the one that the field's type and values show. */
  unit?: "s" | "ms" | "us" | "ns";
  /** Called where the times are on another clock than the stamp. */
  onWarning?: Warn;
}

type Unit = NonNullable<PointTimesOptions["unit"]>;
type Times = Float64Array | BigInt64Array;

const NANOSECONDS: Readonly<Record<Unit, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
const UNITS = Object.keys(NANOSECONDS) as Unit[];
/** No sweep takes longer, and none lies farther from its stamp, in seconds. */
const LONGEST_SWEEP = 10;

/**
 * Each point's time in seconds from the cloud's stamp, whichever way its driver counts. Undefined where the cloud has
 * no times. Among absolute times, a 0 stands for none and gives NaN.
 *
 * @example const times = pointTimes(cloud); // times?.[i] belongs to view(cloud, type).at(i)
 */
export function pointTimes(cloud: Cloud, options: PointTimesOptions = {}): Float64Array | undefined {
  return timesOf(cloud, options, "unit");
}

/** `pointTimes`, for a caller whose option for the unit has this name. */
export function timesOf(cloud: Cloud, options: PointTimesOptions, unitOption: string): Float64Array | undefined {
  const { unit: given, onWarning } = options;
  validateCloud(cloud);
  if (given !== undefined && !UNITS.includes(given)) {
    fail("bad-argument", `\`${unitOption}\` is one of ${UNITS.join(", ")}, not ${quote(String(given))}`);
  }
  const field =
    options.field === undefined ? findMeaning(cloud.fields, "offset_time") : requireField(cloud.fields, options.field);
  if (!field) return undefined;
  if (field.count > 1) fail("field-mismatch", `field ${quote(field.name)} is ${describeType(field)}, not one time`);
  const stored = readColumn(cloud, field);
  const times = (isBigInt(field.datatype) ? stored : new Float64Array(stored as Float64Array)) as Times;
  const [first, last] = endsOf(times);
  if (first > last) return secondsFrom(times, "s");

  const stamp = cloud.stamp ?? 0n;
  const inSeconds = (unit: Unit): number[] => [first, last].map((end) => (end * NANOSECONDS[unit]) / 1e9);
  const isNearStamp = (unit: Unit): boolean => {
    const [start, end] = inSeconds(unit);
    const distance = Math.max(0, start - Number(stamp) / 1e9, Number(stamp) / 1e9 - end);
    if (distance > LONGEST_SWEEP || end - start > LONGEST_SWEEP || distance >= start) return false;
    // In a simulation's first second, absolute times are as small as relative ones, and only the name tells.
    return end > 1 || keyOf(field.name) === "timestamp";
  };
  // Four bytes hold no date to the precision of a point's time, so no driver puts one there.
  const absolute = sizeOf(field.datatype) === 8 ? (given ? [given] : UNITS).find(isNearStamp) : undefined;
  if (absolute) return secondsFrom(times, absolute, stamp);

  const largest = Math.max(-first, last);
  const unit = given ?? guessUnit(field, largest);
  const [start, end] = unit ? inSeconds(unit) : [0, Infinity];
  if (unit && (given ? start : Math.max(-start, end)) <= LONGEST_SWEEP) return secondsFrom(times, unit);
  if (!unit || (!given && end - start > LONGEST_SWEEP)) {
    fail(
      "bad-argument",
      `the times of field ${quote(field.name)} go from ${first} to ${last}, which shows no unit; give \`${unitOption}\``,
    );
  }
  const cause = cloud.stamp ? "are on another clock than the stamp" : "are absolute, and the cloud has no stamp";
  onWarning?.({
    code: "ignored",
    message: `the times of field ${quote(field.name)} ${cause}: they count from the earliest`,
  });
  const earliest = (times as BigInt64Array).reduce((least, time) => (time && (!least || time < least) ? time : least));
  const whole = typeof earliest === "bigint" ? earliest : BigInt(Math.floor(first));
  const seconds = secondsFrom(times, unit, whole * BigInt(NANOSECONDS[unit]));
  const rest = typeof earliest === "bigint" ? 0 : ((first - Math.floor(first)) * NANOSECONDS[unit]) / 1e9;
  return seconds.map((time) => time - rest);
}

/** The least and greatest of the times that are neither 0 nor missing. */
function endsOf(times: Times): [number, number] {
  let [first, last] = [Infinity, -Infinity];
  for (let i = 0; i < times.length; i++) {
    const time = Number(times[i]);
    if (time === 0 || !Number.isFinite(time)) continue;
    if (time < first) first = time;
    if (time > last) last = time;
  }
  return [first, last];
}

function guessUnit({ datatype }: Field, largest: number): Unit | undefined {
  if (!isFloat(datatype)) return sizeOf(datatype) >= 4 && (largest <= 2 ** 32 || largest > 1e16) ? "ns" : undefined;
  if (largest > 1e16) return "ns";
  return largest <= 1 || (largest > 1e6 && sizeOf(datatype) === 8) ? "s" : undefined;
}

/** Seconds from `start`, in nanoseconds, or without one from 0. The whole part goes first, so that no digit is lost. */
function secondsFrom(times: Times, unit: Unit, start?: bigint): Float64Array {
  const step = BigInt(NANOSECONDS[unit]);
  const whole = (start ?? 0n) / step;
  const base = times instanceof Float64Array ? BigInt(Number(whole)) : whole;
  const [near, rest, perSecond] = [Number(base), Number((start ?? 0n) - base * step) / 1e9, 1e9 / NANOSECONDS[unit]];
  const seconds = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) {
    const time = times[i];
    const since = typeof time === "bigint" ? Number(time - base) : time - near;
    seconds[i] = start !== undefined && !time ? Number.NaN : since / perSecond - rest;
  }
  return seconds;
}
