import { dataViewOf } from "../bytes/allocate.js";
import { FLOAT32_SCALING, LONGEST_NUMBER } from "../bytes/print-number.js";
import { instantiate, type Kernel } from "../bytes/wasm.js";
import { wasm } from "./print-rows.generated.js";
import { describeRow, fitsKernel } from "./row-kernel.js";
import {
  DIGIT_COUNTS,
  FACTORS,
  FEWEST_DIGITS,
  GREATEST_POSITIONAL,
  LANES,
  LEAST_POSITIONAL,
  MEMORY,
  PIECE,
  PLACES,
  POINTS,
  SCALES,
  SHUFFLES,
  TEXT,
} from "./row-memory.js";
import type { RowPlan } from "./row-plan.js";

const ZERO = 0x30;
const POINT = 0x2e;

/** What assembly/print-rows.ts exports. */
interface Functions {
  print(count: number, cells: number, step: number, separator: number): number;
}

/** Prints the row's value number `cell`, which lies at `from`, to `at` of the same memory. Returns where it ends. */
export type PrintCell = (memory: DataView, from: number, cell: number, at: number) => number;

/** Null where there is no WebAssembly. */
let kernel: Kernel<Functions> | null | undefined;
let printCell: PrintCell | undefined;

/** How many such rows `printWithSimd` takes at a time: none where it cannot run. */
export function simdRows(plan: RowPlan): number {
  if (kernel === undefined) kernel = loadPrinter();
  if (!kernel || !fitsKernel(plan)) return 0;
  return Math.floor(PIECE / Math.max(plan.step, plan.offsets.length * LONGEST_NUMBER));
}

/**
 * A line for each of `points`, as a view that the next call overwrites. `printRare` gets the values that the kernel
 * has no short way for, NaNs among them, and must not start another printer.
 */
export function printWithSimd(points: Uint8Array, plan: RowPlan, separator: number, printRare: PrintCell): Uint8Array {
  const { memory, print } = kernel as Kernel<Functions>;
  describeRow(memory, plan);
  memory.set(points, POINTS);
  printCell = printRare;
  const end = print(points.length / plan.step, plan.offsets.length, plan.step, separator);
  printCell = undefined;
  return memory.subarray(TEXT, end);
}

function loadPrinter(): Kernel<Functions> | null {
  const printRareValue = (from: number, cell: number, at: number): number =>
    (printCell as PrintCell)(view, from, cell, at);
  const loaded = instantiate<Functions>(wasm, MEMORY, { printRareValue });
  if (!loaded) return null;
  const { memory } = loaded;
  const view = dataViewOf(memory);
  for (let exponent = LEAST_POSITIONAL; exponent <= GREATEST_POSITIONAL; exponent++) {
    view.setFloat64(SCALES + 8 * exponent, FLOAT32_SCALING.scales[exponent], true);
    view.setFloat64(FACTORS + 8 * exponent, FLOAT32_SCALING.halfGaps[exponent], true);
    memory[PLACES + exponent] = FLOAT32_SCALING.places[exponent];
  }
  for (let places = 1; places <= FLOAT32_SCALING.places[LEAST_POSITIONAL]; places++) {
    for (let further = 0; further < DIGIT_COUNTS; further++) {
      memory.set(
        decimalForm(FEWEST_DIGITS + further, places),
        SHUFFLES + (places * DIGIT_COUNTS + further) * 2 * LANES,
      );
    }
  }
  return loaded;
}

// A shuffle that lays out `count` digits around a point, and then the characters to add to them. The last eight digits
// come in lanes 0 to 7, a ninth in lane 8, and a lane out of range gives zero.
function decimalForm(count: number, places: number): Uint8Array {
  const form = new Uint8Array(2 * LANES).fill(LANES, 0, LANES).fill(ZERO, LANES);
  for (let power = Math.max(count - 1, places), lane = 0; power >= 0; power--, lane++) {
    if (power === places - 1) form[LANES + lane++] = POINT;
    if (power < count) form[lane] = power < 8 ? 7 - power : power;
  }
  return form;
}
