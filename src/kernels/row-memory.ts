// The memory of the kernels in assembly/. This file is both TypeScript and AssemblyScript, so each side has one map.

/** The bytes of a SIMD register. */
export const LANES = 16;

/** The description of a row's value: where it lies in its point, its type, and an integer's range as doubles. */
export const CELL_OFFSET = 0;
export const CELL_SIZE = 4;
export const CELL_IS_FLOAT = 5;
export const CELL_LEAST = 8;
export const CELL_GREATEST = 16;
export const CELL_STEP = 24;
/** Rows with more values are left to TypeScript. */
export const MOST_CELLS = 2048;

/** How much text, and how many bytes of points, a kernel holds at a time. */
export const PIECE = 1 << 17;

/** Shuffles that move digits between their places in text and in a number. */
export const SHUFFLES = 0;
/** Powers of ten, as doubles. */
export const SCALES = 1 << 13;
/** A second double for each scale: its reciprocal for scanning, and half the gap between floats for printing. */
export const FACTORS = SCALES + (1 << 11);
/** For printing, a byte for each scale: its decimal places. */
export const PLACES = FACTORS + (1 << 11);
/** The row's description. */
export const CELLS = 1 << 14;
/** The rows as text. */
export const TEXT = CELLS + MOST_CELLS * CELL_STEP;
/** The rows as points. A whole register may be read or written at the last byte of this area and the one before. */
export const POINTS = TEXT + PIECE + LANES;
/** The size of it all. */
export const MEMORY = POINTS + PIECE + LANES;

/** The float32 exponents from 2^-13 to below 2^24, whose values are written with a point and scale exactly. */
export const LEAST_POSITIONAL = 114;
export const GREATEST_POSITIONAL = 150;
/** Such a value, scaled to its last place, has from 7 to 9 digits. */
export const FEWEST_DIGITS = 7;
export const DIGIT_COUNTS = 3;
