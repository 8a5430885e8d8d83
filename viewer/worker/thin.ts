import type { Cloud, CloudHeader } from "../../index.js";

const MOST_POINTS = 3_000_000;
const MOST_BYTES = 2 ** 28;

/** A cloud of one row that stands for a larger one. */
export interface Thinned {
  /** Of the whole cloud. */
  header: CloudHeader;
  points: number;
  cloud: Cloud;
  /** `cloud` has one point of every so many. */
  step: number;
}

/** Which point of the n-th run to keep. Always the first would keep the same few rings of a lidar. */
function pick(run: number, step: number): number {
  return run * step + Math.floor(((run * Math.SQRT2) % 1) * step);
}

/** At most `most` points, spread evenly over the batches, which are never all in memory. */
export async function thin(
  header: CloudHeader,
  batches: AsyncIterable<Cloud> | Iterable<Cloud>,
  most = Math.min(MOST_POINTS, MOST_BYTES / header.pointStep),
): Promise<Thinned> {
  const room = 2 * Math.max(1, Math.floor(most / 2));
  const announced = header.width * header.height;
  let step = Math.max(1, Math.ceil(announced / room));
  let layout = header;
  let data = new Uint8Array(0);
  let [seen, kept] = [0, 0];
  for await (const batch of batches) {
    const { width, pointStep, rowStep, data: bytes } = batch;
    const count = width * batch.height;
    const needed = Math.min(room, kept + Math.ceil(count / step) + 1) * pointStep;
    if (needed > data.length) {
      const earlier = data;
      data = new Uint8Array(Math.min(room * pointStep, Math.max(needed, 2 * earlier.length)));
      data.set(earlier);
    }
    for (let i = pick(kept, step) - seen; i < count; i = pick(kept, step) - seen) {
      // A text file does not announce its count, so it may fill the room: every other point then goes.
      if (kept === room) {
        [kept, step] = [room / 2, 2 * step];
        for (let k = 1; k < kept; k++) data.copyWithin(k * pointStep, 2 * k * pointStep, (2 * k + 1) * pointStep);
        continue;
      }
      const at = Math.max(i, 0);
      const from = Math.floor(at / width) * rowStep + (at % width) * pointStep;
      const to = kept++ * pointStep;
      for (let byte = 0; byte < pointStep; byte++) data[to + byte] = bytes[from + byte];
    }
    seen += count;
    layout = batch;
  }
  const rowStep = kept * layout.pointStep;
  const cloud = { ...layout, width: kept, height: 1, rowStep, data: data.subarray(0, rowStep) };
  const shape = seen === announced ? {} : { width: seen, height: 1 };
  return { header: { ...header, ...shape, extras: undefined }, points: seen, cloud, step };
}
