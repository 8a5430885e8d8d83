import { instantiate, type Kernel } from "../../src/bytes/wasm.js";
import { END } from "./kernel-memory.js";
import { wasm } from "./records.generated.js";

type Loop = (...values: number[]) => number;

/** The loops of assembly/records.ts, which says what each takes. A truth is 1 or 0. */
export type LasKernel = Kernel<
  Record<"unpackCore" | "copyRun" | "widen" | "quantize" | "isWhole" | "storeWords", Loop>
>;

let loaded: { kernel?: LasKernel } | undefined;

/** The kernel, if it can run here. All files share its memory, so nothing may be left there across a pause. */
export function lasKernel(): LasKernel | undefined {
  loaded ??= { kernel: instantiate(wasm, END) };
  return loaded.kernel;
}
