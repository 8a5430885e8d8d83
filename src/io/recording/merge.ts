import type { RawMessage, StoredMessage } from "../../codec/container.js";
import type { RecordingOptions } from "../../codec/options.js";
import { checkAborted } from "../../errors.js";
import { Threads } from "../../pool/threads.js";
import { compareTimes } from "../../stamp.js";
import type { ChunkIndex } from "./chunk-index.js";
import type { IndexRange } from "./index-range.js";
import { selectsAny } from "./index-range.js";
import { READ_TOPIC } from "./provenance.js";
import type { ReadChunk } from "./read-chunk.js";

/** A chunk that is being delivered. */
interface OpenChunk {
  /** Its place in the file, which breaks ties. */
  order: number;
  messages: StoredMessage[];
  next: number;
}

/** How many chunks at least are being fetched while an earlier one is delivered. */
const READ_AHEAD = 4;
/** Further ones, for further threads, take at most about this much of the file. */
const MOST_AHEAD_BYTES = 2 ** 25;

/**
 * The selected messages in log-time order, ties in file order. Only chunks that overlap in time are held at once,
 * and a chunk that can hold no selected message is counted without being read.
 */
export async function* mergeChunks(
  chunks: ChunkIndex,
  ranges: ReadonlyMap<string, IndexRange>,
  read: ReadChunk,
  options: RecordingOptions,
): AsyncGenerator<RawMessage> {
  const places = chunks.placesOf(ranges);
  const needed = places.map((place) => chunks.chunks[place]);
  const total = needed.reduce((sum, chunk) => sum + chunk.size, 0);
  const wanted = new Threads(options).ahead;
  const reads: Promise<StoredMessage[] | undefined>[] = [];
  const passed = chunks.countsBefore(places[0]);
  const open: OpenChunk[] = [];
  let [waiting, opened, done] = [places[0], 0, 0];

  while (open.length > 0 || opened < needed.length) {
    checkAborted(options.signal);
    const earliest = open.length > 0 ? open.reduce(earlierOf) : undefined;
    const chunk = chunks.chunks.at(waiting);
    if (earliest && !(chunk && chunk.start <= earliest.messages[earliest.next].logTime)) {
      const message = earliest.messages[earliest.next++];
      if (earliest.next === earliest.messages.length) open.splice(open.indexOf(earliest), 1);
      const { topic } = message.channel;
      const index = passed.get(topic) ?? 0;
      passed.set(topic, index + 1);
      const marked = { topic, index, ...message, [READ_TOPIC]: topic };
      if (selectsAny(ranges.get(topic) as IndexRange, index, index + 1)) yield marked;
    } else if (chunk) {
      waiting++;
      let messages: StoredMessage[] | undefined;
      if (chunk === needed[opened]) {
        const count = Math.max(READ_AHEAD + 1, Math.min(wanted, Math.floor(MOST_AHEAD_BYTES / chunk.size)));
        for (const ahead of needed.slice(opened + reads.length, opened + count)) {
          reads.push(unwatched(read(ahead)));
        }
        messages = await reads.shift();
        opened++;
        done += chunk.size;
        options.onProgress?.({ done, total });
      }
      if (messages?.length) open.push({ order: chunks.orders.get(chunk) ?? 0, messages, next: 0 });
      else chunks.addCounts(passed, chunk);
    }
  }
}

// A read that fails before its turn, or whose turn never comes, is no unhandled rejection.
function unwatched<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

function earlierOf(a: OpenChunk, b: OpenChunk): OpenChunk {
  return (compareTimes(a.messages[a.next].logTime, b.messages[b.next].logTime) || a.order - b.order) < 0 ? a : b;
}
