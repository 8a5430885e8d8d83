const BYTE_UNITS = ["bytes", "kB", "MB", "GB", "TB"];
const NANOSECONDS = 1_000_000_000n;

/** A count with its thousands marked. */
export const whole = (count: number): string => count.toLocaleString("en");

/** A value, short enough for a table, but to the centimetre on a map. */
export function short(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return String(Number(size >= 100 ? value.toFixed(2) : value.toPrecision(4)));
}

/** A file's size. */
export function bytes(size: number): string {
  const unit = Math.min(Math.floor(Math.log10(size || 1) / 3), BYTE_UNITS.length - 1);
  return `${Number((size / 1000 ** unit).toPrecision(3))} ${BYTE_UNITS[unit]}`;
}

/** A stamp in exact seconds. */
export function seconds(stamp: bigint): string {
  if (stamp < 0n) return `-${seconds(-stamp)}`;
  return `${stamp / NANOSECONDS}.${String(stamp % NANOSECONDS).padStart(9, "0")}`;
}
