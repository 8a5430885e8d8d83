const FIRST_CAPACITY = 4096;

/** Numbers distinct keys in the order that they come. It is an open hash table, at most half full. */
export class KeyTable {
  count = 0;
  /** By number, the key. */
  keys = new Float64Array(0);
  /** By number, the first place that had the key. */
  firsts = new Int32Array(0);
  #slots = new Int32Array(0);

  /** Writes the number of each key to `numbers`, from `start` on, and -1 for NaN. No key may be -0. */
  add(block: Float64Array, numbers: Int32Array, start: number): void {
    while (this.count + block.length > this.keys.length) this.#grow();
    this.count = insert(this.#slots, this.keys, this.firsts, this.count, block, numbers, start);
  }

  /** The numbers, by ascending key. */
  order(): Int32Array {
    return orderOf(this.#slots, this.keys, this.count);
  }

  #grow(): void {
    const capacity = Math.max(FIRST_CAPACITY, 4 * this.keys.length);
    const [keys, firsts] = [new Float64Array(capacity), new Int32Array(capacity)];
    keys.set(this.keys);
    firsts.set(this.firsts);
    const slots = slotsFor(keys, this.count);
    [this.keys, this.firsts, this.#slots] = [keys, firsts, slots];
  }
}

// The loops take only arrays and numbers: V8 discards code that knows an object's shape when the last such object dies.
function insert(
  slots: Int32Array,
  keys: Float64Array,
  firsts: Int32Array,
  known: number,
  block: Float64Array,
  numbers: Int32Array,
  start: number,
): number {
  let count = known;
  const mask = slots.length - 1;
  const words = new Int32Array(block.buffer, block.byteOffset, 2 * block.length);
  for (let i = 0; i < block.length; i++) {
    const key = block[i];
    let slot = hashOf(words[2 * i], words[2 * i + 1]) & mask;
    let number = slots[slot];
    while (number >= 0 && keys[number] !== key) {
      slot = (slot + 1) & mask;
      number = slots[slot];
    }
    if (number < 0 && !Number.isNaN(key)) {
      number = count++;
      slots[slot] = number;
      keys[number] = key;
      firsts[number] = start + i;
    }
    numbers[start + i] = number;
  }
  return count;
}

function orderOf(slots: Int32Array, keys: Float64Array, count: number): Int32Array {
  const mask = slots.length - 1;
  const sorted = keys.slice(0, count).sort();
  const words = new Int32Array(sorted.buffer);
  const order = new Int32Array(sorted.length);
  for (let i = 0; i < sorted.length; i++) {
    let slot = hashOf(words[2 * i], words[2 * i + 1]) & mask;
    while (keys[slots[slot]] !== sorted[i]) slot = (slot + 1) & mask;
    order[i] = slots[slot];
  }
  return order;
}

function slotsFor(keys: Float64Array, count: number): Int32Array<ArrayBuffer> {
  const words = new Int32Array(keys.buffer);
  const slots = new Int32Array(2 * keys.length).fill(-1);
  const mask = slots.length - 1;
  for (let number = 0; number < count; number++) {
    let slot = hashOf(words[2 * number], words[2 * number + 1]) & mask;
    while (slots[slot] >= 0) slot = (slot + 1) & mask;
    slots[slot] = number;
  }
  return slots;
}

function hashOf(low: number, high: number): number {
  const mixed = Math.imul(high ^ (high >>> 16), 0x9e37_79b1) ^ low;
  const hash = Math.imul(mixed ^ (mixed >>> 16), 0x85eb_ca6b);
  return hash ^ (hash >>> 15);
}
