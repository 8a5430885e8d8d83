import type { RawMessage } from "../../codec/container.js";
import type { IndexRange } from "../../io/recording/index-range.js";
import { selectsAny, sizeOfRange } from "../../io/recording/index-range.js";
import type { ContainerRecording } from "../../io/recording/recording.js";
import type { MessageSelection } from "../../io/recording/select.js";
import type { Topic } from "../../io/recording/topics.js";
import { carriedTo, isLatchedTopic, Subjects } from "./latched.js";

const QUIETLY = { onProgress: () => {}, onWarning: () => {} };

type Ranges = Map<string, IndexRange>;

/** The messages that a selection puts into a recording. */
export interface Cut {
  /** Those that keep their times, in each topic. */
  readonly ranges: ReadonlyMap<string, IndexRange>;
  /** Those that come first: latched ones from before the cut. `onCarried` hears of each that is moved to its start. */
  carried(onCarried?: (message: RawMessage) => void): AsyncIterable<RawMessage>;
}

/** What a selection keeps of `topics`, with the latched messages that this needs. */
export async function planCut(
  recording: ContainerRecording,
  topics: readonly Topic[],
  selection: MessageSelection,
): Promise<Cut> {
  const ranges = await recording.selectedRanges(selection);
  const { start, end, every = 1, shard, index } = selection;
  const latched = topics.filter(isLatchedTopic);
  const cuts = index === undefined && (start !== undefined || every > 1 || shard !== undefined);
  if (!cuts || latched.length === 0) return { ranges, async *carried() {} };

  // Each of these says something that no other does, so they are not thinned. A latched lidar is a stream like any other.
  const settings = latched.filter(({ givesClouds }) => !givesClouds).map(({ topic }) => topic);
  for (const [topic, range] of await recording.selectedRanges({ topic: settings, start, end, shard }))
    ranges.set(topic, range);
  const streams: Ranges = new Map(
    [...ranges].filter(([topic, range]) => !settings.includes(topic) && sizeOfRange(range) > 0),
  );
  const closing = streams.size > 0 ? streams : ranges;
  // A later shard's share of the latched messages may lie long before its stream.
  const opening = shard && shard.index > 0 ? closing : ranges;
  const span =
    (await spanOf(recording, opening, closing)) ?? (shard ? undefined : await emptySpan(recording, topics, selection));
  if (!span) return { ranges, async *carried() {} };

  const own = new Map(ranges);
  const before = await recording.selectedRanges({ topic: latched.map(({ topic }) => topic), end: span.first - 1n });
  const until = await recording.selectedRanges({ topic: settings, end: span.last });
  for (const [topic, { to }] of until) {
    ranges.set(topic, {
      from: (before.get(topic) as IndexRange).to,
      to: Math.max(to, (own.get(topic) as IndexRange).to),
      step: 1,
    });
  }
  return {
    ranges,
    carried: (onCarried) => carry(recording.messagesIn(before, { onProgress: () => {} }), own, span.first, onCarried),
  };
}

/** The start of a cut that holds no message of its own. It lies within the recording, and only latched topics are chosen. */
async function emptySpan(
  recording: ContainerRecording,
  topics: readonly Topic[],
  { start, end }: MessageSelection,
): Promise<{ first: bigint; last: bigint } | undefined> {
  if (!topics.every(isLatchedTopic)) return undefined;
  const all = await recording.selectedRanges({ start, end });
  const span = await spanOf(recording, all, new Map());
  return span && { first: span.first, last: span.first };
}

/** The first log time of `opening`, and the last of `closing`. */
async function spanOf(
  recording: ContainerRecording,
  opening: Ranges,
  closing: Ranges,
): Promise<{ first: bigint; last: bigint } | undefined> {
  const lastOf = (range: IndexRange): IndexRange => ({
    ...range,
    from: range.from + Math.max(0, sizeOfRange(range) - 1) * range.step,
  });
  for await (const { logTime: first } of recording.messagesIn(opening, QUIETLY)) {
    let last = first;
    const ends = new Map([...closing].map(([topic, range]) => [topic, lastOf(range)]));
    for await (const { logTime } of recording.messagesIn(ends, QUIETLY)) last = logTime;
    return { first, last };
  }
  return undefined;
}

/** Of the messages before a cut, those that still hold, at its start. One of a shard's own is never left out. */
async function* carry(
  earlier: AsyncIterable<RawMessage>,
  own: Ranges,
  start: bigint,
  onCarried: ((message: RawMessage) => void) | undefined,
): AsyncGenerator<RawMessage> {
  const subjects = new Subjects();
  const holding = new Map<string, RawMessage>();
  for await (const message of earlier) {
    const subject = await subjects.of(message);
    const replaced = holding.get(subject);
    if (replaced && selectsAny(own.get(replaced.topic) as IndexRange, replaced.index, replaced.index + 1))
      yield replaced;
    holding.delete(subject);
    // A copy, since a view would keep its whole chunk.
    holding.set(subject, { ...message, data: message.data.slice() });
  }
  for (const message of holding.values()) {
    onCarried?.(message);
    yield carriedTo(start, message);
  }
}
