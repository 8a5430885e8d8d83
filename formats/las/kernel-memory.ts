// Addresses in the memory of assembly/records.ts, which compiles this file too.

/** The most points in a piece. It stays in cache over the many passes that it takes. */
export const PIECE_POINTS: i32 = 8192;
/** The most bytes in a point or record. */
export const WIDEST: i32 = 256;

/** Where a loop leaves the least of its values, as a double. */
export const LEAST: i32 = 0;
/** The same for the greatest. */
export const GREATEST: i32 = 8;
/** The same for how far a value has moved. */
export const MOVED: i32 = 16;
/** For each value of the byte of returns, eight bytes that hold its bit fields. */
export const RETURN_WORDS: i32 = 64;
/** The same for the byte of flags. */
export const FLAG_WORDS: i32 = RETURN_WORDS + 8 * 256;
/** Four columns of doubles: x, y, z and one for any other field. */
export const COLUMNS: i32 = FLAG_WORDS + 8 * 256;
/** A piece's points. */
export const POINTS: i32 = COLUMNS + 4 * 8 * PIECE_POINTS;
/** A piece's records. */
export const RECORDS: i32 = POINTS + WIDEST * PIECE_POINTS;
/** The size of the memory. */
export const END: i32 = RECORDS + WIDEST * (PIECE_POINTS + 1);
