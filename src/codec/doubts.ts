import type { Warning } from "../report.js";

/** Warnings of what is ordinary in a whole file, though a cut could cause it too. */
export const DOUBTS = {
  noLineEnd: {
    code: "truncated",
    message: "the last line has no line end: if the file was cut short, so is its last value",
  },
  zeroPage: {
    code: "truncated",
    message: "the database ends in a page of zeros: if the power was cut, they are part of its last message",
  },
  empty: { code: "truncated", message: "the file is empty" },
} as const satisfies Record<string, Warning>;

/** Whether a warning is one of these. */
export function isDoubt(warning: Warning): boolean {
  return Object.values<Warning>(DOUBTS).includes(warning);
}
