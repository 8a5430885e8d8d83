const WIDEST_COUNT = 16;

/** Spaces that make up for the digits that `count` lacks, so that a header's length does not depend on it. */
export function paddingFor(count: number): string {
  return " ".repeat(WIDEST_COUNT - String(count).length);
}
