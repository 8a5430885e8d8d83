import { allocate } from "../../bytes/allocate.js";

const FIRST_CAPACITY = 1024;
const WORD = 2 ** 32;

/** Numbers distinct triples of whole numbers in the order that they come. It is an open hash table, at most half full. */
export class TripleTable {
  count = 0;
  /** By number, the three of each triple side by side. */
  triples = new Float64Array(3 * FIRST_CAPACITY);
  #slots = new Int32Array(2 * FIRST_CAPACITY).fill(-1);

  /** How many triples there is room for. */
  get capacity(): number {
    return this.triples.length / 3;
  }

  /** The number of a triple, which is `count` as it was before if the triple is new. */
  numberOf(a: number, b: number, c: number): number {
    const slot = this.#slotOf(a, b, c);
    if (this.#slots[slot] >= 0) return this.#slots[slot];
    const number = this.count++;
    this.#slots[slot] = number;
    this.triples[3 * number] = a;
    this.triples[3 * number + 1] = b;
    this.triples[3 * number + 2] = c;
    if (this.count === this.capacity) this.#grow();
    return number;
  }

  #slotOf(a: number, b: number, c: number): number {
    const slots = this.#slots;
    const triples = this.triples;
    const mask = slots.length - 1;
    for (let slot = mix(mix(mix(0, a), b), c) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot];
      if (at < 0 || (triples[at] === a && triples[at + 1] === b && triples[at + 2] === c)) return slot;
    }
  }

  #grow(): void {
    const triples = grown(this.triples, 2 * this.triples.length);
    this.triples = triples;
    this.#slots = new Int32Array(2 * this.capacity).fill(-1);
    for (let i = 0; i < this.count; i++)
      this.#slots[this.#slotOf(triples[3 * i], triples[3 * i + 1], triples[3 * i + 2])] = i;
  }
}

/** The array itself if it has `length` elements, or else a copy that has. */
export function grown(values: Float64Array<ArrayBuffer>, length: number): Float64Array<ArrayBuffer> {
  if (values.length >= length) return values;
  const longer = new Float64Array(allocate(8 * length).buffer, 0, length);
  longer.set(values);
  return longer;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e37_79b1) ^ (value / WORD);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85eb_ca6b) ^ (mixed >>> 13);
}
