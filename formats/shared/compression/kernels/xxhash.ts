// xxHash32 with seed 0. Its state is four words at the address `lanes`, which take the input in 16-byte stripes.
import { load8, load32, multiply, store32 } from "./machine.js";

const PRIME_1 = -0x61c8864f;
const PRIME_2 = -0x7a143589;
const PRIME_3 = -0x3d4d51c3;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

/** Begins a hash. */
export function hashStart(lanes: i32): void {
  store32(lanes, PRIME_1 + PRIME_2);
  store32(lanes + 4, PRIME_2);
  store32(lanes + 8, 0);
  store32(lanes + 12, -PRIME_1);
}

/** Takes in the whole stripes before `end`. Four scalar chains outrun one SIMD chain, whose multiply is slow. */
export function hashStripes(lanes: i32, from: i32, end: i32): void {
  let a = load32(lanes);
  let b = load32(lanes + 4);
  let c = load32(lanes + 8);
  let d = load32(lanes + 12);
  for (; from + 16 <= end; from += 16) {
    a = mix(a + multiply(load32(from), PRIME_2), 13, PRIME_1);
    b = mix(b + multiply(load32(from + 4), PRIME_2), 13, PRIME_1);
    c = mix(c + multiply(load32(from + 8), PRIME_2), 13, PRIME_1);
    d = mix(d + multiply(load32(from + 12), PRIME_2), 13, PRIME_1);
  }
  store32(lanes, a);
  store32(lanes + 4, b);
  store32(lanes + 8, c);
  store32(lanes + 12, d);
}

/** The hash of `length` bytes, of which those after the last whole stripe lie just before `end`. */
export function hashDigest(lanes: i32, end: i32, length: i32): i32 {
  let hash = PRIME_5;
  if (length >>> 4 !== 0) {
    hash = rotate(load32(lanes), 1) + rotate(load32(lanes + 4), 7);
    hash += rotate(load32(lanes + 8), 12) + rotate(load32(lanes + 12), 18);
  }
  hash += length;
  let at = end - (length & 15);
  for (; at + 4 <= end; at += 4) hash = mix(hash + multiply(load32(at), PRIME_3), 17, PRIME_4);
  for (; at < end; at++) hash = mix(hash + multiply(load8(at), PRIME_5), 11, PRIME_1);
  hash = multiply(hash ^ (hash >>> 15), PRIME_2);
  hash = multiply(hash ^ (hash >>> 13), PRIME_3);
  return hash ^ (hash >>> 16);
}

function rotate(value: i32, bits: i32): i32 {
  return (value << bits) | (value >>> (32 - bits));
}

function mix(value: i32, bits: i32, prime: i32): i32 {
  return multiply(rotate(value, bits), prime);
}
