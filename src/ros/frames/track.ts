import type { Pose } from "../../cloud.js";
import { interpolatePoses, numbersOf, poseOf } from "../../rigid.js";
import { compareTimes } from "../../stamp.js";

/** Where a frame lies in its parent. */
export interface Placement {
  parent: string;
  pose: Pose;
}

// A pose's seven numbers, then the number of its parent.
const STRIDE = 8;

/** One frame's placements over time. Hours of them take 72 bytes each and no objects. It holds at least one. */
export class Track {
  #stamps = new BigInt64Array(4);
  #values = new Float64Array(4 * STRIDE);
  #length = 0;
  #isSorted = true;
  readonly #parents: string[] = [];

  add(stamp: bigint, { parent, pose }: Placement): void {
    if (this.#length === this.#stamps.length) this.#grow();
    if (this.#length > 0 && stamp <= this.#stamps[this.#length - 1]) this.#isSorted = false;
    if (!this.#parents.includes(parent)) this.#parents.push(parent);
    this.#stamps[this.#length] = stamp;
    this.#values.set(numbersOf(pose), this.#length * STRIDE);
    this.#values[++this.#length * STRIDE - 1] = this.#parents.indexOf(parent);
  }

  /** Every parent that the frame has had. */
  get parents(): readonly string[] {
    return this.#parents;
  }

  /** The first and last stamp. */
  span(): [bigint, bigint] {
    this.#sort();
    return [this.#stamps[0], this.#stamps[this.#length - 1]];
  }

  /** The placement at a stamp within the span. Between two parents, the earlier placement holds, as in tf2. */
  at(stamp: bigint): Placement {
    const low = this.#lastUpTo(stamp);
    const before = this.#placement(low);
    if (this.#stamps[low] === stamp) return before;
    const after = this.#placement(low + 1);
    if (after.parent !== before.parent) return before;
    const fraction = Number(stamp - this.#stamps[low]) / Number(this.#stamps[low + 1] - this.#stamps[low]);
    return { parent: before.parent, pose: interpolatePoses(before.pose, after.pose, fraction) };
  }

  /** Drops the placements before the last one at or before `stamp`. */
  forgetBefore(stamp: bigint): void {
    const first = this.#lastUpTo(stamp);
    this.#stamps.copyWithin(0, first, this.#length);
    this.#values.copyWithin(0, first * STRIDE, this.#length * STRIDE);
    this.#length -= first;
  }

  /** The index of the last placement that is not after `stamp`, or else 0. */
  #lastUpTo(stamp: bigint): number {
    this.#sort();
    let [low, high] = [0, this.#length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.#stamps[middle] <= stamp) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #placement(index: number): Placement {
    const values = this.#values.subarray(index * STRIDE, (index + 1) * STRIDE);
    return { parent: this.#parents[values[STRIDE - 1]], pose: poseOf(values) };
  }

  #grow(): void {
    const capacity = Math.ceil(this.#length * 1.5);
    const [stamps, values] = [new BigInt64Array(capacity), new Float64Array(capacity * STRIDE)];
    stamps.set(this.#stamps);
    values.set(this.#values);
    [this.#stamps, this.#values] = [stamps, values];
  }

  // Of several placements with one stamp, the first that was added is kept.
  #sort(): void {
    if (this.#isSorted) return;
    const [stamps, values] = [this.#stamps, this.#values];
    const order = Uint32Array.from({ length: this.#length }, (_, i) => i)
      .sort((a, b) => compareTimes(stamps[a], stamps[b]) || a - b)
      .filter((index, i, all) => i === 0 || stamps[index] !== stamps[all[i - 1]]);
    this.#stamps = BigInt64Array.from(order, (index) => stamps[index]);
    this.#values = new Float64Array(order.length * STRIDE);
    for (const [to, from] of order.entries()) {
      this.#values.set(values.subarray(from * STRIDE, (from + 1) * STRIDE), to * STRIDE);
    }
    this.#length = order.length;
    this.#isSorted = true;
  }
}
