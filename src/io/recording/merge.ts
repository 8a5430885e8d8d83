import type { RawMessage, StoredMessage } from "../../codec/container.js";
import type { RecordingOptions } from "../../codec/options.js";
import { checkAborted, located } from "../../errors.js";
import { MOST_HELD_BYTES } from "../../pool/in-order.js";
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

/**
 * Messages in runs that need no waiting, since passing an asynchronous generator costs a small message as much as
 * its decoding. Each run must be read to its end before the next is asked for.
 */
export type MessageRuns = AsyncGenerator<Iterable<RawMessage>>;

/** How many chunks at least are being fetched while an earlier one is delivered. */
const READ_AHEAD = 4;

/**
 * The selected messages in log-time order, ties in file order. Only chunks that overlap in time are held at once,
 * and a chunk that can hold no selected message is counted without being read.
 */
export async function* mergeChunks(
  chunks: ChunkIndex,
  ranges: ReadonlyMap<string, IndexRange>,
  read: ReadChunk,
  options: RecordingOptions,
): MessageRuns {
  const places = chunks.placesOf(ranges);
  const needed = places.map((place) => chunks.chunks[place]);
  const total = needed.reduce((sum, chunk) => sum + chunk.size, 0);
  const wanted = new Threads(options).ahead;
  const reads: Promise<StoredMessage[] | undefined>[] = [];
  const passed = chunks.countsBefore(places[0]);
  const open: OpenChunk[] = [];
  let [opened, done] = [0, 0];
  /** The memory behind the largest chunk so far. Only reading a chunk shows how far it expands. */
  let largest = 0;

  /** The messages of the open chunks that come before all of the waiting one's. */
  function* due(limit: bigint | undefined): Generator<RawMessage> {
    while (open.length > 0) {
      checkAborted(options.signal);
      const earliest = open.reduce(earlierOf);
      const message = earliest.messages[earliest.next];
      if (limit !== undefined && limit <= message.logTime) return;
      if (++earliest.next === earliest.messages.length) open.splice(open.indexOf(earliest), 1);
      const { topic } = message.channel;
      const index = passed.get(topic) ?? 0;
      passed.set(topic, index + 1);
      if (selectsAny(ranges.get(topic) as IndexRange, index, index + 1)) yield numbered(message, topic, index);
    }
  }

  for (let waiting = places[0]; open.length > 0 || opened < needed.length; waiting++) {
    checkAborted(options.signal);
    const chunk = chunks.chunks[waiting];
    let messages: StoredMessage[] | undefined;
    if (chunk === needed[opened]) {
      const fitting = largest > 0 ? Math.floor(MOST_HELD_BYTES / largest) : 0;
      const count = Math.max(READ_AHEAD + 1, Math.min(wanted, fitting));
      for (const ahead of needed.slice(opened + reads.length, opened + count)) {
        reads.push(unwatched(read(ahead)));
      }
      messages = await reads.shift();
      largest = Math.max(largest, chunk.size, messages?.[0]?.data.buffer.byteLength ?? 0);
      opened++;
      done += chunk.size;
      options.onProgress?.({ done, total });
    }
    if (messages?.length) open.push({ order: chunks.orders.get(chunk) ?? 0, messages, next: 0 });
    else chunks.addCounts(passed, chunk);
    if (open.length > 0) yield due(chunks.chunks.at(waiting + 1)?.start);
  }
}

/** The messages of these runs one by one, with `place` in front of the message of any error. */
export async function* eachMessage(runs: MessageRuns, place?: string): AsyncGenerator<RawMessage> {
  try {
    for await (const run of runs) for (const message of run) yield message;
  } catch (error) {
    throw located(error, place);
  }
}

// A spread in the middle of a literal takes several times as long.
function numbered(message: StoredMessage, topic: string, index: number): RawMessage {
  const raw: RawMessage & { [READ_TOPIC]?: string } = Object.assign({ topic, index }, message);
  raw[READ_TOPIC] = topic;
  return raw;
}

// A read that fails before its turn, or whose turn never comes, is no unhandled rejection.
function unwatched<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

function earlierOf(a: OpenChunk, b: OpenChunk): OpenChunk {
  return (compareTimes(a.messages[a.next].logTime, b.messages[b.next].logTime) || a.order - b.order) < 0 ? a : b;
}
