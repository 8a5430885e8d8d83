import { dataViewOf } from "../bytes/allocate.js";

/** Bytes that move together: `size` of them for each point, from one strided place to another. */
export interface Run {
  from: number;
  fromStep: number;
  to: number;
  toStep: number;
  size: number;
  /** The bytes of each element of this size are reversed. 1 leaves them alone. */
  swap: number;
}

// Going run by run keeps the inner loops tiny; going block by block keeps both sides in cache meanwhile.
const BLOCK_BYTES = 1 << 14;
// From here on, a native copy for each point beats a pass for each word.
const LONG_RUN = 128;

/** The one kernel behind repacking, transposing and byte swapping. It never looks at values, so every bit survives. */
export function copyRuns(source: Uint8Array, target: Uint8Array, runs: readonly Run[], points: number): void {
  const merged = mergeNeighbours(runs);
  if (merged.length === 0) return;
  const [input, output] = [dataViewOf(source), dataViewOf(target)];
  const widest = merged.reduce((most, run) => Math.max(most, run.fromStep, run.toStep), 1);
  const block = Math.ceil(BLOCK_BYTES / widest);
  for (let first = 0; first < points; first += block) {
    const count = Math.min(block, points - first);
    for (const { from, fromStep, to, toStep, size, swap } of merged) {
      const start = from + first * fromStep;
      const destination = to + first * toStep;
      if (swap === 1 && size >= LONG_RUN) {
        for (let i = 0; i < count; i++) {
          target.set(source.subarray(start + i * fromStep, start + i * fromStep + size), destination + i * toStep);
        }
        continue;
      }
      for (let done = 0; done < size; ) {
        const word = swap > 1 ? Math.min(swap, 4) : size - done >= 4 ? 4 : size - done >= 2 ? 2 : 1;
        const copy = word === 4 ? copy32 : word === 2 ? copy16 : copy8;
        // Reversing eight bytes is reversing each half and exchanging the two.
        copy(input, start + done, fromStep, output, destination + (swap === 8 ? done ^ 4 : done), toStep, count, swap);
        done += word;
      }
    }
  }
}

/** The same bytes in fewer runs. */
export function mergeNeighbours(runs: readonly Run[]): Run[] {
  const merged: Run[] = [];
  for (const run of runs) {
    const last = merged.at(-1);
    const alike = last?.swap === run.swap && last.fromStep === run.fromStep && last.toStep === run.toStep;
    if (alike && last.from + last.size === run.from && last.to + last.size === run.to) last.size += run.size;
    else merged.push({ ...run });
  }
  return merged;
}

type CopyWords = (
  input: DataView,
  from: number,
  fromStep: number,
  output: DataView,
  to: number,
  toStep: number,
  count: number,
  swap: number,
) => void;

const copy32: CopyWords = (input, from, fromStep, output, to, toStep, count, swap) => {
  if (swap > 1) for (; count-- > 0; from += fromStep, to += toStep) output.setInt32(to, input.getInt32(from), true);
  else for (; count-- > 0; from += fromStep, to += toStep) output.setInt32(to, input.getInt32(from, true), true);
};

const copy16: CopyWords = (input, from, fromStep, output, to, toStep, count, swap) => {
  if (swap > 1) for (; count-- > 0; from += fromStep, to += toStep) output.setInt16(to, input.getInt16(from), true);
  else for (; count-- > 0; from += fromStep, to += toStep) output.setInt16(to, input.getInt16(from, true), true);
};

const copy8: CopyWords = (input, from, fromStep, output, to, toStep, count) => {
  for (; count-- > 0; from += fromStep, to += toStep) output.setInt8(to, input.getInt8(from));
};
