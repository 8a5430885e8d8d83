import { untilAborted } from "../../abort.js";
import type { Channel, Chunk, StoredMessage } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { checkAborted, counted, fail, quote } from "../../errors.js";
import { Threads } from "../../pool/threads.js";
import { compareTimes } from "../../stamp.js";

/** A chunk's wanted messages in log-time order, ties in file order; undefined where it is damaged and skipped. */
export type ReadChunk = (chunk: Chunk) => Promise<StoredMessage[] | undefined>;

/** Reads chunks for one query. It may ask for a chunk again, but hears of its damage once. */
export function chunkReader(wanted: ReadonlySet<Channel>, options: RecordingOptions): ReadChunk {
  const job = { signal: options.signal, threads: new Threads(options) };
  const skipped = new Set<Chunk>();
  return async (chunk) => {
    checkAborted(options.signal);
    if (skipped.has(chunk)) return undefined;
    const expected = [...chunk.counts].filter(([channel]) => wanted.has(channel));
    try {
      const messages = await untilAborted(chunk.read(wanted, job), options.signal);
      checkAgainstIndex(chunk, expected, messages);
      return messages.sort((a, b) => compareTimes(a.logTime, b.logTime));
    } catch (error) {
      const lost = expected.reduce((sum, [, count]) => sum + count, 0);
      skipOrThrow(error, chunk.place, counted(lost, "message"), options);
      skipped.add(chunk);
      return undefined;
    }
  };
}

// Seeking and ordering trust the index, so a chunk that contradicts it would give the wrong message.
function checkAgainstIndex(chunk: Chunk, expected: [Channel, number][], messages: readonly StoredMessage[]): void {
  const unseen = new Map(expected);
  for (const { channel, logTime } of messages) {
    unseen.set(channel, (unseen.get(channel) ?? 0) - 1);
    if (logTime >= chunk.start && logTime <= chunk.end) continue;
    fail("corrupt", `a message of ${quote(channel.topic)} lies outside the times that the index gives`);
  }
  for (const [channel, count] of unseen) {
    if (count === 0) continue;
    const listed = chunk.counts.get(channel) ?? 0;
    fail(
      "corrupt",
      `it has ${counted(listed - count, "message")} of ${quote(channel.topic)}; the index lists ${listed}`,
    );
  }
}
