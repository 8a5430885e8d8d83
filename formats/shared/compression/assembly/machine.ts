// Stands in for ../kernels/machine.ts when the kernels are compiled to WebAssembly.

/** The byte at an address. */
export function load8(at: i32): i32 {
  return load<u8>(at);
}

/** The little-endian word at an address. */
export function load32(at: i32): i32 {
  return load<i32>(at);
}

/** Stores a value's low byte. */
export function store8(at: i32, value: i32): void {
  store<u8>(at, value);
}

/** Stores a little-endian word. */
export function store32(at: i32, value: i32): void {
  store<i32>(at, value);
}

/** Copies 16 bytes through one SIMD register. */
export function copy16(to: i32, from: i32): void {
  v128.store(to, v128.load(from));
}

/** The low 32 bits of a product. */
export function multiply(a: i32, b: i32): i32 {
  return a * b;
}

/** The number of zero bits below the lowest one bit. */
export function trailingZeros(value: i32): i32 {
  return ctz(value);
}

/** The smaller of two integers. `Math.min` would go through floats. */
export function smaller(a: i32, b: i32): i32 {
  return min(a, b);
}
