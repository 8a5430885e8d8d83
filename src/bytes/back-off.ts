import { untilAborted } from "../abort.js";

const FIRST_DELAY_MILLISECONDS = 200;

/** The milliseconds to wait after so many failures. They double, less a random part that keeps readers out of step. */
export function backOff(failures: number): number {
  return FIRST_DELAY_MILLISECONDS * 2 ** (failures - 1) * (1 - Math.random() / 2);
}

/** The milliseconds that `Retry-After` asks for, in seconds or as a date (RFC 9110, 10.2.3), or else 0. */
export function retryAfter(headers: Headers): number {
  const value = headers.get("Retry-After") ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  // The server's clock may differ from ours.
  const now = Date.parse(headers.get("Date") ?? "") || Date.now();
  return Math.max(0, Date.parse(value) - now) || 0;
}

/** Waits, or throws an `aborted` error as soon as the signal fires. */
export async function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  try {
    await untilAborted(elapsed, signal);
  } finally {
    clearTimeout(timer);
  }
}
