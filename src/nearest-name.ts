/** The name that `given` is most likely a slip for, if any is near enough. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const distances = names.map((name) => editDistance(given.toLowerCase(), name.toLowerCase()));
  const least = Math.min(2, given.length / 2, ...distances);
  return names[distances.indexOf(least)];
}

// Levenshtein's, a row at a time.
function editDistance(a: string, b: string): number {
  let row = [...Array(b.length + 1).keys()];
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}
