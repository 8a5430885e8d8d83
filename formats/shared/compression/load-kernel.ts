import { sharedMemory } from "./kernels/machine.js";

/** A kernel's functions, and the memory that their addresses refer to. */
export type Kernel<Functions> = Functions & { readonly memory: Uint8Array };

/** The size of a WebAssembly page. The first one of a kernel's memory is the encoder's hash table. */
export const PAGE = 2 ** 16;

/**
 * A kernel as WebAssembly, or else as the TypeScript that it was compiled from.
 * Its memory never grows: data passes through it a piece at a time, which also keeps the work in cache.
 */
export function loadKernel<Functions>(base64: string, source: Functions, size: number): Kernel<Functions> {
  try {
    const code = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE) });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory } });
    return { ...(exports as Functions), memory: new Uint8Array(memory.buffer) };
  } catch {
    // WebAssembly or its SIMD is missing, or a content security policy forbids it.
    return {
      ...source,
      // Another kernel may have replaced the shared memory with a larger one.
      get memory() {
        return new Uint8Array(sharedMemory(size));
      },
    };
  }
}
