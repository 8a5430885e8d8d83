import type { Feed, Reading } from "../../src/bytes/feed.js";
import type { TextCursor } from "../../src/bytes/text-cursor.js";
import { counted } from "../../src/errors.js";
import type { Warn } from "../../src/report.js";

/** Refuses rows beyond those that the header declares: either the header or the rows are wrong. */
export function* expectEndOfText(cursor: TextCursor, declared: string): Reading<void> {
  if (yield* cursor.seekRow()) cursor.refuse(`holds more values, after the ${declared} that the header declares`);
}

// PCL pads its files with up to a page of zeros.
const INSPECTED_BYTES = 1 << 16;

/** Warns of bytes after the last row, unless they are only zeros or white space. */
export function* warnOfTrailingBytes(feed: Feed, warn: Warn | undefined): Reading<void> {
  if (!warn || feed.remaining === 0) return;
  yield* feed.fill(INSPECTED_BYTES);
  if (feed.bytes.subarray(0, INSPECTED_BYTES).every((byte) => byte <= 0x20)) return;
  const message = `${counted(feed.remaining, "byte")} from byte ${feed.position} on lie beyond what the header declares`;
  warn({ code: "trailing-data", message });
}
