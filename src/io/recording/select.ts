import { expected, nameList, wholeNumber } from "../../codec/option-parsers.js";
import type { SpecsOf } from "../../codec/option-spec.js";
import { declareOptions } from "../../codec/option-spec.js";
import { counted, fail, quote } from "../../errors.js";
import type { ChunkIndex } from "./chunk-index.js";
import type { IndexRange } from "./index-range.js";
import { sizeOfRange } from "./index-range.js";
import type { LogTime } from "./log-time.js";
import { resolveTime } from "./log-time.js";
import type { ReadChunk } from "./read-chunk.js";

/** Which messages of a recording to read. Each condition applies within each topic. */
export interface MessageSelection {
  /** One topic or several. In a pattern such as `"/lidar/*"`, `*` is any text and `?` one character. */
  topic?: string | readonly string[];
  /** Topics or patterns to leave out. */
  exclude?: string | readonly string[];
  /** The earliest log time, which is included. */
  start?: LogTime;
  /** The latest log time, which is included. */
  end?: LogTime;
  /** Only the message with this index: from 0, within its topic, in log-time order. */
  index?: number;
  /** Only the first of every so many messages. */
  every?: number;
  /** Only one of `count` consecutive parts, from 0, which together hold each selected message once. */
  shard?: { index: number; count: number };
}

// Schedulers number their jobs from 0 or from 1. Taking N as 0 serves both: either way each part is done once.
function parseShard(text: string): { index: number; count: number } {
  const [index, count] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [];
  return count >= 1 && index <= count ? { index: index % count, count } : expected("I/N, with I from 0 or from 1");
}

/** The options that select messages. */
export const SELECTION_OPTIONS = declareOptions<MessageSelection>(
  { group: "Selecting messages", purpose: "selecting from a recording", isRefusedIfUnused: true },
  {
    topic: { value: "topics", help: "the topics to read, or patterns such as '/lidar/*'", parse: nameList },
    exclude: { value: "topics", help: "topics or patterns to leave out", parse: nameList },
    index: { value: "N", help: "only this message of the topic, from 0", parse: wholeNumber },
    start: {
      value: "time",
      help: "the first log time: seconds as info prints them, +SECONDS from the start, or a date",
    },
    end: { value: "time", help: "the last log time" },
    every: { value: "N", help: "only the first of every N messages of a topic", parse: wholeNumber },
    shard: { value: "I/N", help: "only one of N parts, for spreading a job over machines", parse: parseShard },
  },
);

/** The options that select one message. */
export const ONE_MESSAGE_OPTIONS: SpecsOf<Pick<MessageSelection, "topic" | "index">> = {
  topic: { ...SELECTION_OPTIONS.topic, value: "topic", help: "the topic of a recording", parse: undefined },
  index: { ...SELECTION_OPTIONS.index, help: "the message of that topic, from 0" },
};

/** A selection as indices for each topic. Only chunks that straddle `start` or `end` are read. */
export async function resolveSelection(
  chunks: ChunkIndex,
  selection: MessageSelection,
  recordingStart: bigint,
  read: ReadChunk,
): Promise<Map<string, IndexRange>> {
  checkSelection(selection);
  const [start, end] = [selection.start, selection.end].map((time) =>
    time === undefined ? time : resolveTime(time, recordingStart),
  );
  if (start !== undefined && end !== undefined && start > end) fail("bad-argument", "the start lies after the end");
  const { index, every = 1, shard = { index: 0, count: 1 } } = selection;
  const totals = chunks.countsBefore();
  const firsts = start === undefined ? new Map() : await countBefore(chunks, start, read);
  const limits = end === undefined ? totals : await countBefore(chunks, end + 1n, read);
  const ranges = new Map<string, IndexRange>();
  for (const { topic } of chunks.wanted) {
    const total = totals.get(topic) ?? 0;
    if (index !== undefined && index >= total) {
      fail("out-of-range", `there is no message ${index}: ${quote(topic)} has ${counted(total, "message")}, from 0`);
    }
    const from = Math.max(firsts.get(topic) ?? 0, index ?? 0);
    const to = Math.min(limits.get(topic) ?? 0, (index ?? total) + 1);
    const size = sizeOfRange({ from, to, step: every });
    const boundary = (part: number): number => from + Math.ceil((size * part) / shard.count) * every;
    ranges.set(topic, { from: boundary(shard.index), to: Math.min(to, boundary(shard.index + 1)), step: every });
  }
  return ranges;
}

function checkSelection({ index = 0, every = 1, shard }: MessageSelection): void {
  const check = (name: string, value: number, least: number): void => {
    if (Number.isSafeInteger(value) && value >= least) return;
    fail("bad-argument", `${name} must be a whole number from ${least}, not ${value}`);
  };
  check("`index`", index, 0);
  check("`every`", every, 1);
  if (shard) check("the shard's index", shard.index, 0);
  if (shard) check("the number of shards", shard.count, shard.index + 1);
}

async function countBefore(chunks: ChunkIndex, time: bigint, read: ReadChunk): Promise<Map<string, number>> {
  const totals = new Map<string, number>();
  for (const chunk of chunks.chunks) {
    if (chunk.start >= time) break;
    // A damaged chunk counts as a whole, at its start, just as when it is skipped in reading.
    const messages = chunk.end >= time ? await read(chunk) : undefined;
    if (!messages) chunks.addCounts(totals, chunk);
    else {
      for (const { channel, logTime } of messages) {
        if (logTime < time) totals.set(channel.topic, (totals.get(channel.topic) ?? 0) + 1);
      }
    }
  }
  return totals;
}
