const SAMPLED = 1 << 15;
// Steps of the golden ratio fall in with no sensor's rings or rows.
const GOLDEN = 0.618_033_988_749_895;

/** Estimates the quantiles of the finite among every `step`th value from `first`. All are NaN where none is finite. */
export function quantilesOf(values: ArrayLike<number>, first = 0, step = 1): (share: number) => number {
  const count = Math.ceil((values.length - first) / step);
  const sample = new Float64Array(Math.max(0, Math.min(count, SAMPLED)));
  let size = 0;
  for (let i = 0; i < sample.length; i++) {
    const value = values[first + step * (count > SAMPLED ? Math.floor(((i * GOLDEN) % 1) * count) : i)];
    if (Number.isFinite(value)) sample[size++] = value;
  }
  const sorted = sample.subarray(0, size).sort();
  return (share) => (size > 0 ? sorted[Math.round(share * (size - 1))] : Number.NaN);
}
