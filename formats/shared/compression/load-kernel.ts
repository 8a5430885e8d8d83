import { instantiate, type Kernel } from "../../../src/bytes/wasm.js";
import { sharedMemory } from "./kernels/machine.js";

/** A kernel as WebAssembly, or else as the TypeScript that it was compiled from. */
export function loadKernel<Functions>(base64: string, source: Functions, size: number): Kernel<Functions> {
  return (
    instantiate<Functions>(base64, size) ?? {
      ...source,
      // Another kernel may have replaced the shared memory with a larger one.
      get memory() {
        return new Uint8Array(sharedMemory(size));
      },
    }
  );
}
