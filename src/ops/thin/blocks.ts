/** Points are taken this many at a time, so that they stay in the cache from one short loop to the next. */
export const BLOCK = 1024;

/** Visits `count` points a block at a time. V8 compiles a loop that is often called sooner and better than a long one. */
export function inBlocks(count: number, visit: (start: number, end: number) => void): void {
  for (let start = 0; start < count; start += BLOCK) visit(start, Math.min(start + BLOCK, count));
}
