import type { Channel, Chunk, RawMessage, StoredMessage } from "../../codec/container.js";
import type { RecordingOptions } from "../../codec/options.js";
import { checkAborted } from "../../errors.js";
import { compareTimes } from "../../stamp.js";
import type { ReadChunk } from "./read-chunk.js";
import { addCounts, type IndexRange, selectsAny } from "./select.js";

/** A chunk that is being delivered. */
interface OpenChunk {
  /** Its place in the file, which breaks ties. */
  order: number;
  messages: StoredMessage[];
  next: number;
}

/** How many chunks are being fetched while an earlier one is delivered. */
const READ_AHEAD = 4;

/**
 * The selected messages in log-time order, ties in file order. Only chunks that overlap in time are held at once,
 * and a chunk that can hold no selected message is counted without being read.
 */
export async function* mergeChunks(
  chunks: readonly Chunk[],
  wanted: ReadonlySet<Channel>,
  ranges: ReadonlyMap<string, IndexRange>,
  read: ReadChunk,
  options: RecordingOptions,
): AsyncGenerator<RawMessage> {
  const orders = new Map(chunks.map((chunk, order) => [chunk, order]));
  const byStart = chunks.toSorted((a, b) => compareTimes(a.start, b.start));
  const needed = neededChunks(byStart, wanted, ranges);
  const total = needed.reduce((sum, chunk) => sum + chunk.size, 0);
  const reads: Promise<StoredMessage[] | undefined>[] = [];
  const passed = new Map<string, number>();
  const open: OpenChunk[] = [];
  let [waiting, opened, done] = [0, 0, 0];

  while (open.length > 0 || opened < needed.length) {
    checkAborted(options.signal);
    const earliest = open.length > 0 ? open.reduce(earlierOf) : undefined;
    const chunk = byStart.at(waiting);
    if (earliest && !(chunk && chunk.start <= earliest.messages[earliest.next].logTime)) {
      const message = earliest.messages[earliest.next++];
      if (earliest.next === earliest.messages.length) open.splice(open.indexOf(earliest), 1);
      const { topic } = message.channel;
      const index = passed.get(topic) ?? 0;
      passed.set(topic, index + 1);
      if (selectsAny(ranges.get(topic) as IndexRange, index, index + 1)) yield { topic, index, ...message };
    } else if (chunk) {
      waiting++;
      let messages: StoredMessage[] | undefined;
      if (chunk === needed[opened]) {
        for (const ahead of needed.slice(opened + reads.length, opened + READ_AHEAD + 1)) {
          reads.push(unwatched(read(ahead)));
        }
        messages = await reads.shift();
        opened++;
        done += chunk.size;
        options.onProgress?.({ done, total });
      }
      if (messages?.length) open.push({ order: orders.get(chunk) ?? 0, messages, next: 0 });
      else addCounts(passed, chunk, wanted);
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

// A chunk's messages come after those of chunks that end before it starts, and before those of chunks that start
// after it ends. That bounds their indices, and within those bounds their true order affects no other index.
function neededChunks(
  byStart: readonly Chunk[],
  wanted: ReadonlySet<Channel>,
  ranges: ReadonlyMap<string, IndexRange>,
): Chunk[] {
  const byEnd = byStart.toSorted((a, b) => compareTimes(a.end, b.end));
  const firsts = runningCounts(byStart, byEnd, wanted, (other, chunk) => other.end < chunk.start);
  const limits = runningCounts(byEnd, byStart, wanted, (other, chunk) => other.start <= chunk.end);
  return byStart.filter((chunk) =>
    [...(firsts.get(chunk) ?? [])].some(([topic, first]) =>
      selectsAny(ranges.get(topic) as IndexRange, first, limits.get(chunk)?.get(topic) ?? 0),
    ),
  );
}

// For each chunk and each of its topics, the messages in those `others` that count for it. They form a growing prefix.
function runningCounts(
  chunks: readonly Chunk[],
  others: readonly Chunk[],
  wanted: ReadonlySet<Channel>,
  countsFor: (other: Chunk, chunk: Chunk) => boolean,
): Map<Chunk, Map<string, number>> {
  const totals = new Map<string, number>();
  let next = 0;
  return new Map(
    chunks.map((chunk) => {
      while (next < others.length && countsFor(others[next], chunk)) addCounts(totals, others[next++], wanted);
      const topics = [...chunk.counts.keys()].filter((channel) => wanted.has(channel)).map(({ topic }) => topic);
      return [chunk, new Map(topics.map((topic) => [topic, totals.get(topic) ?? 0]))];
    }),
  );
}
