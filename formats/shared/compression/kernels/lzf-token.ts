// An LZF token is 000LLLLL and L + 1 literal bytes, or a match of L + 2 bytes from D + 1 back:
// LLLDDDDD DDDDDDDD, with a byte between the two that adds to L where LLL is 7.

/** The most literal bytes in one token. */
export const MAX_LITERALS = 32;
/** The value of LLL after which another byte of length follows. */
export const LONG = 7;
