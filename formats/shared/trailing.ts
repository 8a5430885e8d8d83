import type { Feed, Reading } from "../../src/bytes/feed.js";
import type { TextCursor } from "../../src/bytes/text-cursor.js";
import { DOUBTS } from "../../src/codec/doubts.js";
import { counted, fail } from "../../src/errors.js";
import type { Warn } from "../../src/report.js";

/** Refuses rows beyond those that the header declares: either the header or the rows are wrong. */
export function* expectEndOfText(cursor: TextCursor, declared: string, warn: Warn | undefined): Reading<void> {
  if (yield* cursor.seekRow()) cursor.refuse(`holds more values, after the ${declared} that the header declares`);
  if (!cursor.endedInValue) return;
  warn?.(DOUBTS.noLineEnd);
}

// PCL pads its files with up to a page of zeros.
const INSPECTED_BYTES = 1 << 16;
// NUL, tab, LF, CR, the end-of-file mark of DOS, and space.
const FILLERS = [0x00, 0x09, 0x0a, 0x0d, 0x1a, 0x20];
// With fewer points, stray bytes divide evenly among them by chance.
const TELLING_POINTS = 16;

/**
 * Warns of bytes after the last row, unless they are only zeros or white space. Where they divide evenly among the
 * `points`, each is longer than its header says and all but the first were misread, so the file is refused.
 */
export function* checkTrailingBytes(feed: Feed, points: number, warn: Warn | undefined): Reading<void> {
  yield* feed.fill(INSPECTED_BYTES);
  if (feed.bytes.subarray(0, INSPECTED_BYTES).every((byte) => FILLERS.includes(byte))) return;
  const message = `${counted(feed.remaining, "byte")} from byte ${feed.position} on lie beyond what the header declares`;
  if (points >= TELLING_POINTS && feed.remaining % points === 0) {
    const each = `${feed.remaining / points} for each of its ${points} points`;
    fail("bad-header", `${message}, ${each}: it has the fields or the number of points wrong`);
  }
  warn?.({ code: "trailing-data", message });
}
