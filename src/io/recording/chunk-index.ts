import type { Channel, Chunk } from "../../codec/container.js";
import { compareTimes } from "../../stamp.js";
import type { IndexRange } from "./index-range.js";
import { selectsAny } from "./index-range.js";

/** The chunks that hold one topic, in the order of their start times. */
interface TopicChunks {
  /** Their places among all chunks of the index. */
  readonly places: number[];
  /** The topic's messages in the chunks before each, and last in all. */
  readonly before: number[];
  /** For each, the indices that its messages can have: from `firsts` to below `limits`. */
  readonly firsts: number[];
  readonly limits: number[];
  /** The greatest limit so far. Unlike the limits, these never fall, so they can be searched. */
  readonly reach: number[];
}

/** Where the messages of some channels lie. It is made once, and then finds an index without looking at every chunk. */
export class ChunkIndex {
  readonly wanted: ReadonlySet<Channel>;
  /** The chunks that hold a wanted message, by their start times. */
  readonly chunks: readonly Chunk[];
  /** Each chunk's place in the file, which breaks ties. */
  readonly orders: ReadonlyMap<Chunk, number>;
  readonly #topics = new Map<string, TopicChunks>();

  constructor(all: readonly Chunk[], wanted: ReadonlySet<Channel>) {
    const holding = all.filter((chunk) => [...chunk.counts.keys()].some((channel) => wanted.has(channel)));
    this.wanted = wanted;
    this.orders = new Map(holding.map((chunk, order) => [chunk, order]));
    this.chunks = holding.toSorted((a, b) => compareTimes(a.start, b.start));
    for (const { topic } of wanted)
      this.#topics.set(topic, { places: [], before: [0], firsts: [], limits: [], reach: [] });

    // A chunk's messages come after those of chunks that end before it starts, and before those of chunks that start
    // after it ends. That bounds their indices, and within those bounds their true order affects no other index.
    const byEnd = this.chunks.toSorted((a, b) => compareTimes(a.end, b.end));
    const ended = new Map<string, number>();
    let next = 0;
    for (const [place, chunk] of this.chunks.entries()) {
      while (next < byEnd.length && byEnd[next].end < chunk.start) this.addCounts(ended, byEnd[next++]);
      for (const [topic, count] of this.addCounts(new Map(), chunk)) {
        const { places, before, firsts } = this.#of(topic);
        places.push(place);
        before.push(before[before.length - 1] + count);
        firsts.push(ended.get(topic) ?? 0);
      }
    }
    for (const { places, before, limits, reach } of this.#topics.values()) {
      for (const place of places) {
        const limit = before[firstWhere(places, (other) => this.chunks[other].start > this.chunks[place].end)];
        limits.push(limit);
        reach.push(Math.max(limit, reach.at(-1) ?? 0));
      }
    }
  }

  /** Adds a chunk's wanted messages to a count for each topic. */
  addCounts(totals: Map<string, number>, chunk: Chunk): Map<string, number> {
    for (const [channel, count] of chunk.counts) {
      if (this.wanted.has(channel)) totals.set(channel.topic, (totals.get(channel.topic) ?? 0) + count);
    }
    return totals;
  }

  /** Each topic's messages in the chunks before this place. By default, in all. */
  countsBefore(place = this.chunks.length): Map<string, number> {
    return new Map(
      [...this.#topics].map(([topic, { places, before }]) => [
        topic,
        before[firstWhere(places, (own) => own >= place)],
      ]),
    );
  }

  /** The places of the chunks that can hold a selected message, in order. */
  placesOf(ranges: ReadonlyMap<string, IndexRange>): number[] {
    const found = new Set<number>();
    for (const [topic, range] of ranges) {
      const { places, firsts, limits, reach } = this.#of(topic);
      for (let i = firstWhere(reach, (limit) => limit > range.from); i < places.length && firsts[i] < range.to; i++) {
        if (selectsAny(range, firsts[i], limits[i])) found.add(places[i]);
      }
    }
    return [...found].sort((a, b) => a - b);
  }

  #of(topic: string): TopicChunks {
    return this.#topics.get(topic) as TopicChunks;
  }
}

/** The place of the first value that passes a test which all later ones pass too, or else the length. */
function firstWhere(values: readonly number[], test: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(values[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
