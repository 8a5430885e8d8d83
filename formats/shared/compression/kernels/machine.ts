// The files of this folder are both TypeScript and AssemblyScript. They work on addresses in one flat memory,
// through the operations below, which the build replaces with ../assembly/machine.ts for WebAssembly.

let memory: DataView<ArrayBuffer>;

/** Makes the memory that the TypeScript kernels share, on first use. It holds nothing from one call to the next. */
export function sharedMemory(size: number): ArrayBuffer {
  if (!memory || memory.byteLength < size) memory = new DataView(new ArrayBuffer(size));
  return memory.buffer;
}

/** The byte at an address. */
export function load8(at: i32): i32 {
  return memory.getUint8(at);
}

/** The little-endian word at an address. */
export function load32(at: i32): i32 {
  return memory.getInt32(at, true);
}

/** Stores a value's low byte. */
export function store8(at: i32, value: i32): void {
  memory.setUint8(at, value);
}

/** Stores a little-endian word. */
export function store32(at: i32, value: i32): void {
  memory.setInt32(at, value, true);
}

/** Copies 16 bytes. */
export function copy16(to: i32, from: i32): void {
  const view = memory;
  view.setInt32(to, view.getInt32(from, true), true);
  view.setInt32(to + 4, view.getInt32(from + 4, true), true);
  view.setInt32(to + 8, view.getInt32(from + 8, true), true);
  view.setInt32(to + 12, view.getInt32(from + 12, true), true);
}

/** The low 32 bits of a product. */
export function multiply(a: i32, b: i32): i32 {
  return Math.imul(a, b);
}

/** The number of zero bits below the lowest one bit. */
export function trailingZeros(value: i32): i32 {
  return 31 - Math.clz32(value & -value);
}

/** The smaller of two integers. */
export function smaller(a: i32, b: i32): i32 {
  return Math.min(a, b);
}
