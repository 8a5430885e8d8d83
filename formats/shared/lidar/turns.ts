import type { SweepCutter } from "../../../src/codec/sensor.js";

// An azimuth that falls by less than 10 degrees is a packet out of order, not a new turn.
const SMALLEST_WRAP = 1000;
// It takes two packets to tell a model by its timing.
const FEWEST_PACKETS = 2;

/** Starts a sweep where the azimuth, in hundredths of a degree, wraps around. A packet without one starts none. */
export function azimuthCutter(azimuthOf: (packet: Uint8Array) => number | undefined): SweepCutter {
  let [last, packets] = [0, 0];
  return (packet) => {
    const azimuth = azimuthOf(packet);
    if (azimuth === undefined) return false;
    const wraps = packets >= FEWEST_PACKETS && last - azimuth > SMALLEST_WRAP;
    [last, packets] = [azimuth, wraps ? 1 : packets + 1];
    return wraps;
  };
}
