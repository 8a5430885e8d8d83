import type { Warning } from "../report.js";

/** Warnings of what is ordinary in a whole file, though a cut could cause it too. */
export const DOUBTS = {
  noLineEnd: {
    code: "truncated",
    message: "the last line has no line end: if the file was cut short, so is its last value",
  },
  empty: { code: "truncated", message: "the file is empty" },
} as const satisfies Record<string, Warning>;
