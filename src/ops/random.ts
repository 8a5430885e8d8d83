/** Draws whole numbers below a limit. The same seed always gives the same draws. */
export function seededDraws(seed = 0): (limit: number) => number {
  let state = seed | 0;
  return (limit) => {
    // A counter, scrambled by the finalizer of MurmurHash3.
    state = (state + 0x9e37_79b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85eb_ca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2_ae35);
    return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * limit);
  };
}
