const NANOSECONDS_PER_SECOND = 1_000_000_000n;

/** Nanoseconds from the two halves of a ROS time. */
export function joinStamp(seconds: number, nanoseconds: number): bigint {
  return BigInt(seconds) * NANOSECONDS_PER_SECOND + BigInt(nanoseconds);
}

/** The two halves of a ROS time. The nanoseconds are never negative. */
export function splitStamp(stamp: bigint): [seconds: number, nanoseconds: number] {
  const nanoseconds = ((stamp % NANOSECONDS_PER_SECOND) + NANOSECONDS_PER_SECOND) % NANOSECONDS_PER_SECOND;
  return [Number((stamp - nanoseconds) / NANOSECONDS_PER_SECOND), Number(nanoseconds)];
}

/** Nanoseconds as exact decimal seconds: `"1700000000.000000007"`. */
export function formatStamp(stamp: bigint): string {
  if (stamp < 0n) return `-${formatStamp(-stamp)}`;
  return `${stamp / NANOSECONDS_PER_SECOND}.${String(stamp % NANOSECONDS_PER_SECOND).padStart(9, "0")}`;
}

/** Decimal seconds, with up to nine places, as nanoseconds. */
export function parseStamp(text: string): bigint | undefined {
  const [, seconds, fraction = ""] = /^(-?\d+)(?:\.(\d{0,9}))?$/.exec(text) ?? [];
  return seconds === undefined ? undefined : BigInt(seconds + fraction.padEnd(9, "0"));
}

/** Orders times. */
export function compareTimes(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
