/** The indices that are selected within one topic: `from`, `from + step`, ... below `to`. */
export interface IndexRange {
  from: number;
  to: number;
  step: number;
}

/** Whether a range has an index from `first` to below `limit`. */
export function selectsAny({ from, to, step }: IndexRange, first: number, limit: number): boolean {
  const next = from + Math.ceil(Math.max(first - from, 0) / step) * step;
  return next < Math.min(to, limit);
}

/** How many indices a range has. */
export function sizeOfRange({ from, to, step }: IndexRange): number {
  return Math.max(0, Math.ceil((to - from) / step));
}
