import type { Progress } from "../node.js";
import { showStatus } from "./terminal.js";

const REDRAW_MS = 100;
const BAR_WIDTH = 24;

// `performance` would load several of Node's modules at every start.
const clock = (): number => process.uptime() * 1000;

/** One line with a bar, the rate and the time left. */
export function describeProgress({ done, total }: Progress, seconds: number): string {
  const share = total > 0 ? Math.min(done / total, 1) : 1;
  const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  const left = Math.ceil((seconds * (1 - share)) / share);
  const clock = Number.isFinite(left) ? `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}` : "?";
  return `[${bar}] ${Math.floor(share * 100)}%  ${(done / 1e6 / seconds).toFixed(1)} MB/s  ${clock} left`;
}

/** Draws progress on a terminal. A job that is over at once shows none. */
export function progressBar(): (progress: Progress) => void {
  let start = clock();
  let drawn = start;
  let last = 0;
  return (progress) => {
    const now = clock();
    // A file without an index is gone through twice.
    if (progress.done < last) start = now;
    last = progress.done;
    if (now - drawn < REDRAW_MS || now === start) return;
    drawn = now;
    showStatus(describeProgress(progress, (now - start) / 1000));
  };
}
