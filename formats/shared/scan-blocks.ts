import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import type { RowScan } from "../../src/bytes/scan-rows.js";
import {
  type Batches,
  failCutShort,
  type ReadTextRows,
  type Rows,
  readTextRows,
  readWindow,
} from "../../src/kernels/read-rows.js";
import { planRows, type RowPlan, valueCount } from "../../src/kernels/row-plan.js";
import { createSimdScanner } from "../../src/kernels/simd-scanner.js";
import type { Portion, SharedWork } from "../../src/pool/shared-work.js";
import type { Task } from "../../src/pool/task.js";

// Threads read only regular rows. From the first other row to the end of its window, the calling thread reads alone,
// so every error and warning comes from the one reader that knows the line's number.

const LF = 0x0a;
const BLOCK_BYTES = 1 << 18;
const BYTES_PER_MS = 500_000;

/** Whole lines, and how to read them. */
export interface TextBlock extends Omit<RowScan, "at"> {
  readonly plan: RowPlan;
}

/** The regular rows at the start of a block. */
export interface ScannedBlock extends Rows {
  /** The bytes of text that they take. */
  length: number;
  /** Whether that is all of the block. */
  isWhole: boolean;
}

// How many rows a block holds is known only afterwards, so they are copied from here into memory of their size.
let scratch = new Uint8Array(0);

/** Reads a block for as long as its rows are regular. */
export function scanBlock({ plan, ...lines }: TextBlock): ScannedBlock {
  const scan = { ...lines, at: 0 };
  // A value takes two bytes at least.
  const room = Math.floor(scan.text.length / (2 * plan.offsets.length));
  if (scratch.length < room * plan.step) scratch = allocateUnfilled(room * plan.step);
  const [scanRows, target] = [createSimdScanner(), dataViewOf(scratch)];
  let count = 0;
  while (scan.at < scan.text.length) {
    const reached = scanRows(scan, plan, target, count, room);
    if (reached === count) break;
    count = reached;
  }
  const data = allocateUnfilled(count * plan.step);
  data.set(scratch.subarray(0, data.length));
  return { count, data, length: scan.at, isWhole: scan.at === scan.text.length };
}

/** `scanBlock` on any thread. */
export const SCAN_TEXT: Task<TextBlock, ScannedBlock> = { name: "scanText", run: scanBlock };

/** Reads up to `most` regular rows, a block for each task, and moves `scan` past them. A short text is left unread. */
export function* scanOnThreads<Scanned extends ScannedBlock>(
  work: SharedWork,
  task: Task<TextBlock, Scanned>,
  scan: RowScan,
  plan: RowPlan,
  most = Infinity,
): Batches<Scanned> {
  const length = scan.text.length - scan.at;
  if (length <= BLOCK_BYTES) return;
  work.expect(length / BYTES_PER_MS);
  for (const block of work.results(task, blocksOf(scan, plan))) {
    if (!block) {
      yield;
      continue;
    }
    if (block.count === 0 || block.count > most) return;
    most -= block.count;
    scan.at += block.length;
    yield block;
    if (!block.isWhole) return;
  }
}

function* blocksOf({ text, at, separator, point }: RowScan, plan: RowPlan): Generator<Portion<TextBlock>> {
  for (;;) {
    const bytes = text.subarray(at, at + BLOCK_BYTES).lastIndexOf(LF) + 1;
    if (bytes === 0) return;
    yield { input: { text: text.subarray(at, at + bytes), separator, point, plan }, ms: bytes / BYTES_PER_MS, bytes };
    at += bytes;
  }
}

/** A `readTextRows` that scans with SIMD, and on the threads of `work` if there is any. */
export function quickTextReader(work: SharedWork | undefined): ReadTextRows {
  return function* (cursor, fields, step, expected) {
    const values = valueCount(fields);
    // Padding, and rows too long for a block, need the patient reader.
    const isPlain = values > 0 && values < BLOCK_BYTES && fields.every((field) => field.offset >= 0);
    if (!isPlain) return yield* readTextRows(cursor, fields, step, expected);
    const [plan, scanRows] = [planRows(fields, step), createSimdScanner()];
    for (let left = expected.count; left > 0; ) {
      if (!(yield* cursor.seekRow())) failCutShort(expected.count - left, expected);
      const scan = cursor.startScan();
      for (const block of work ? scanOnThreads(work, SCAN_TEXT, scan, plan, left) : []) {
        if (block) cursor.endScan(scan, block.count);
        left -= block?.count ?? 0;
        yield block;
      }
      if (left === 0 || !cursor.startRow()) continue;
      const rest = readWindow(cursor, fields, step, left, scanRows);
      left -= rest.count;
      yield rest;
    }
  };
}
