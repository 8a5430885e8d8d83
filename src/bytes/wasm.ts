/** The size of a WebAssembly page. */
export const PAGE = 2 ** 16;

/** A kernel's functions, and the memory that their addresses refer to. */
export type Kernel<Functions> = Functions & { readonly memory: Uint8Array };

/**
 * Starts a compiled kernel, which may call the functions of `env`. Its memory never grows: data passes through it a
 * piece at a time, which also keeps the work in cache. Gives nothing where WebAssembly or its SIMD is missing, or a
 * content security policy forbids it.
 */
export function instantiate<Functions>(base64: string, size: number, env?: object): Kernel<Functions> | undefined {
  try {
    const code = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE) });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { ...env, memory } });
    return { ...(exports as Functions), memory: new Uint8Array(memory.buffer) };
  } catch {
    return undefined;
  }
}
