// What LZF and LZ4 have in common. Copies go 16 bytes at a time, so every area needs slack after its end.
import { copy16, load8, load32, multiply, smaller, store8, store32, trailingZeros } from "./machine.js";

const HASH_BITS = 14;
const GOLDEN_RATIO = -0x61c88647;

/** Copies between areas that lie apart. */
export function copyLiterals(to: i32, from: i32, length: i32): void {
  copy16(to, from);
  for (let done = 16; done < length; done += 16) copy16(to + done, from + done);
}

/** Appends `length` bytes from `distance` back. A match longer than its distance repeats itself. */
export function copyMatch(to: i32, distance: i32, length: i32): void {
  if (distance >= 16 || distance >= length) {
    copyLiterals(to, to - distance, length);
    return;
  }
  // Once 16 bytes of the pattern stand, a multiple of its period is far enough back for wide copies.
  const head = smaller(length, 16);
  for (let done = 0; done < head; done++) store8(to + done, load8(to + done - distance));
  const period = distance + 15 - (15 % distance);
  for (let done = 16; done < length; done += 16) copy16(to + done, to + done - period);
}

/** How many bytes from `at` up to `end` equal those from `earlier`. */
export function commonLength(earlier: i32, at: i32, end: i32): i32 {
  const most = end - at;
  let length = 0;
  while (length < most) {
    const difference = load32(earlier + length) ^ load32(at + length);
    if (difference !== 0) {
      length += trailingZeros(difference) >> 3;
      break;
    }
    length += 4;
  }
  return smaller(length, most);
}

/** Fills the hash table, which takes the memory's first 64 KiB, with one address. */
export function resetTable(address: i32): void {
  for (let slot = 0; slot < 4 << HASH_BITS; slot += 4) store32(slot, address);
}

/** Notes that `word` stands at `at`. Returns where a word of the same hash stood last. */
export function remember(word: i32, at: i32): i32 {
  const slot = (multiply(word, GOLDEN_RATIO) >>> (32 - HASH_BITS)) << 2;
  const earlier = load32(slot);
  store32(slot, at);
  return earlier;
}
