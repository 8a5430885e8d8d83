import { bytesOf, dataViewOf } from "../bytes/allocate.js";
import { POWERS_OF_TEN } from "../bytes/decimal.js";
import { scanValue } from "../bytes/scan-number.js";
import { type RowScan, type ScanRows, scanRegularRows } from "../bytes/scan-rows.js";
import { instantiate, type Kernel } from "../bytes/wasm.js";
import type { Datatype } from "../datatype.js";
import { describeRow, fitsKernel } from "./row-kernel.js";
import { FACTORS, LANES, MEMORY, PIECE, POINTS, SCALES, SHUFFLES, TEXT } from "./row-memory.js";
import type { RowPlan } from "./row-plan.js";
import { wasm } from "./scan-rows.generated.js";

const LF = 0x0a;

/** What assembly/scan-rows.ts exports. */
interface Functions {
  scan(at: number, end: number, limit: number, cells: number, step: number, separator: number, mark: number): number;
  unread(): number;
}

/** The part of a text that has been copied to the kernel. */
interface Window {
  readonly text: Uint8Array;
  readonly plan: RowPlan;
  readonly start: number;
  /** Where its whole lines end. */
  readonly end: number;
  /** From where on another window is worth copying. */
  readonly stale: number;
  readonly serial: number;
}

/** Null where there is no WebAssembly. */
let kernel: Kernel<Functions> | null | undefined;
// Every scanner shares the kernel. These say whose window it holds, without keeping that text alive.
let serial = 0;
let datatypes: Uint8Array;
let mark: number;

/** A `scanRegularRows` for one reader that uses WebAssembly where it can, with the same results. */
export function createSimdScanner(): ScanRows {
  let window: Window | undefined;
  return (scan, plan, target, row, limit) => {
    if (kernel === undefined) kernel = loadScanner();
    if (!kernel || !fitsKernel(plan)) return scanRegularRows(scan, plan, target, row, limit);
    // A file of irregular rows comes here for each of them, so the window is kept from call to call.
    if (!window || !holds(window, scan, plan)) window = copyWindow(kernel.memory, scan, plan);
    if (scan.at >= window.end) return scanRegularRows(scan, plan, target, row, limit);

    const { step } = plan;
    const shift = TEXT - window.start;
    const room = Math.min(limit - row, Math.floor(PIECE / step));
    ({ datatypes } = plan);
    mark = scan.point;
    const count = kernel.scan(scan.at + shift, window.end + shift, room, datatypes.length, step, scan.separator, mark);
    if (count > 0) bytesOf(target).set(kernel.memory.subarray(POINTS, POINTS + count * step), row * step);
    scan.at = kernel.unread() - shift;
    return row + count;
  };
}

function holds(window: Window, { text, at }: RowScan, plan: RowPlan): boolean {
  const isOurs = window.serial === serial && window.text === text && window.plan === plan;
  return isOurs && at >= window.start && at < window.stale;
}

function copyWindow(memory: Uint8Array, { text, at: start }: RowScan, plan: RowPlan): Window {
  const piece = text.subarray(start, start + PIECE);
  const length = piece.lastIndexOf(LF) + 1;
  memory.set(piece, TEXT);
  describeRow(memory, plan);
  return { text, plan, start, end: start + length, stale: start + (length || PIECE), serial: ++serial };
}

function loadScanner(): Kernel<Functions> | null {
  const scanRareValue = (at: number, cell: number, to: number): number =>
    scanValue(memory, at, datatypes[cell] as Datatype, view, to, mark);
  const loaded = instantiate<Functions>(wasm, MEMORY, { scanRareValue });
  if (!loaded) return null;
  const { memory } = loaded;
  const view = dataViewOf(memory);
  for (let length = 0; length < LANES; length++) {
    view.setFloat64(SCALES + 8 * length, POWERS_OF_TEN[length], true);
    view.setFloat64(FACTORS + 8 * length, 1 / POWERS_OF_TEN[length], true);
    for (let whole = 0; whole <= length; whole++) {
      memory.set(aligningShuffle(whole, length), SHUFFLES + (whole * LANES + length) * LANES);
    }
  }
  return loaded;
}

// Moves a number's digits to the register's end and leaves out its mark, at `whole`. A lane out of range gives zero.
function aligningShuffle(whole: number, length: number): Uint8Array {
  const shuffle = new Uint8Array(LANES).fill(LANES);
  for (let from = length - 1, lane = LANES; from >= 0; from--) if (from !== whole) shuffle[--lane] = from;
  return shuffle;
}
