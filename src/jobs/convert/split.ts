import type { FolderSink, Sink } from "../../bytes/sink.js";
import type { RawMessage } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import { counted, fail, printable, quote } from "../../errors.js";
import type { Entry } from "../../io/recording/entries.js";
import { isRecorded, profileOf } from "../../io/recording/entries.js";
import { EntrySerializer } from "../../io/recording/serialize.js";
import type { Outline, RecordingWritePlan } from "../../io/recording/write.js";
import { prepareRecording } from "../../io/recording/write.js";
import type { LossReport, Warn } from "../../report.js";
import { carriedTo, isLatchedTopic, Subjects } from "./latched.js";
import type { ConversionRequest } from "./plan.js";
import type { Renaming } from "./rename.js";
import { planParts } from "./split-names.js";

/** More than any writer adds to a message, with the index of a chunk that it may start, and a cloud's header. */
const AROUND_MESSAGE_BYTES = 1024;
/** Room for a message that grows in translation, as CDR aligns its members. */
const TRANSLATED_GROWTH = 1.25;

const DISCARDING: Sink & FolderSink = { write() {}, writeFile: (_, write) => write(DISCARDING) };

/** What a split wrote, or would write. */
export interface SplitResult {
  readonly parts: string[];
  readonly messages: number;
  /** For each topic of the input, how many messages were repeated at the start of a part. */
  readonly carried: ReadonlyMap<string, number>;
}

/** Writes entries, under the input's names, as parts. In a dry run each is made and discarded, as only that tells their number. */
export type Split = (entries: AsyncIterable<Entry>, report: LossReport) => Promise<SplitResult>;

/** Plans writing a recording as numbered parts, each of which plays alone. `outline` has the input's names. */
export async function planSplit(
  request: ConversionRequest<RecordingFormat>,
  given: RecordingWritePlan,
  outline: Outline,
  renaming: Renaming,
): Promise<Split> {
  const { splitSize = Infinity, splitDuration, dryRun, onWarning } = request.options;
  for (const name of ["splitSize", "splitDuration"] as const) {
    const value = request.options[name] ?? 1;
    if (!(Number.isFinite(value) && value >= 1e-9)) fail("bad-argument", `\`${name}\` must be above 0, not ${value}`);
  }
  const parts = await planParts(request);
  // A shard's parts have names of their own, so they share no folder with those of the others.
  const write = { ...given, shard: undefined, job: { ...given.job, onWarning: once(given.job.onWarning) } };
  const profile = write.profile ?? outline.profile;
  const probe = new EntrySerializer(profile, () => {}, {});
  // Attachments may be large, so only the first part has them. Custom data is a few words.
  const later = {
    ...renaming.outline,
    extras: outline.extras.filter((extra) => "readPairs" in extra),
    needsMessages: false,
  };
  const hasAttachments = later.extras.length < outline.extras.length;

  function bytesOf(entry: Entry): number {
    const { length } = ("cloud" in entry && entry.cloud ? entry.cloud : (entry as RawMessage)).data;
    const isTranslated = isRecorded(entry) && profile !== undefined && profileOf([entry.channel]) !== profile;
    return length * (isTranslated ? TRANSLATED_GROWTH : 1) + AROUND_MESSAGE_BYTES;
  }

  /** A topic that the output cannot hold must not start a part, which might then be empty. */
  async function* kept(entries: AsyncIterable<Entry>): AsyncGenerator<Entry> {
    for await (const entry of entries) {
      if (!isRecorded(entry) || entry.cloud || (await probe.channelFor(renaming.channel(entry.channel)))) yield entry;
    }
  }

  return async (entries, report) => {
    const [source, holding, names] = [kept(entries), new Holding(outline), [] as string[]];
    let messages = 0;
    try {
      let next = await source.next();
      const endAfter = windows(next.done ? 0n : timeOf(next.value), splitDuration);
      do {
        const number = names.length;
        let size = 0;
        async function* ofPart(): AsyncGenerator<Entry> {
          if (next.done) return;
          const end = endAfter(timeOf(next.value));
          for (const entry of await holding.before(next.value)) yield renaming.entry(entry);
          // Going on would write all of this again for every message.
          const isCrowded = size > bytesOf(next.value) && size + bytesOf(next.value) > splitSize;
          if (isCrowded && (number > 0 || !hasAttachments)) failCrowded(size, splitSize);
          do {
            await holding.note(next.value);
            yield renaming.entry(next.value);
            next = await source.next();
          } while (!next.done && timeOf(next.value) < end && size + bytesOf(next.value) <= splitSize);
        }
        const prepared = await prepareRecording(write, number === 0 ? renaming.outline : later, report);
        const fill = (output: Sink | FolderSink): Promise<number> =>
          prepared(ofPart(), output, (bytes) => (size = bytes));
        messages += await (dryRun ? fill(DISCARDING) : parts.use(number, fill));
        names.push(parts.nameOf(number));
        if (size > splitSize) {
          const message = `${printable(names[number])} has ${size} bytes, more than \`splitSize\`, since no message or attachment can be divided`;
          onWarning?.({ code: "ignored", message });
        }
      } while (!next.done);
    } finally {
      await source.return(undefined);
    }
    for (const [topic, count] of holding.carried) {
      const message = `${quote(topic)} is latched, so later parts start with what still holds: ${counted(count, "message")} in all`;
      onWarning?.({ code: "carried", message });
    }
    parts.warnOfOlder(names.length);
    return { parts: names, messages, carried: holding.carried };
  };
}

function timeOf(entry: Entry): bigint {
  return entry.logTime ?? ("cloud" in entry ? entry.cloud?.stamp : undefined) ?? 0n;
}

/** The end of the window that a time lies in. They count from `first`, so that parts do not drift. */
function windows(first: bigint, seconds: number | undefined): (time: bigint) => bigint | number {
  if (seconds === undefined) return () => Infinity;
  const length = BigInt(Math.round(seconds * 1e9));
  return (time) => first + ((time - first) / length + 1n) * length;
}

function failCrowded(size: number, limit: number): never {
  const problem = `definitions and latched messages take ${size} bytes of each part, which leaves no room in a \`splitSize\` of ${limit}`;
  return fail("bad-argument", `${problem}: raise it, or leave a latched topic out with \`exclude\``);
}

/** Each part would give the same warnings about its channels. */
function once(warn: Warn | undefined): Warn {
  const said = new Set<string>();
  return (warning) => {
    if (!said.has(warning.message)) warn?.(warning);
    said.add(warning.message);
  };
}

/** The latched messages that hold so far. */
class Holding {
  readonly carried = new Map<string, number>();
  readonly #topics: ReadonlySet<string>;
  readonly #subjects = new Subjects();
  readonly #messages = new Map<string, RawMessage>();

  constructor({ channels, cloudChannels = [] }: Outline) {
    const latched = [...channels, ...cloudChannels].filter((each) => isLatchedTopic({ ...each, channels: [each] }));
    this.#topics = new Set(latched.map(({ topic }) => topic));
  }

  async note(entry: Entry): Promise<void> {
    if (!this.#isLatched(entry)) return;
    const subject = await this.#subjects.of(entry);
    this.#messages.delete(subject);
    // A copy, since a view would keep its whole chunk.
    this.#messages.set(subject, { ...entry, data: new Uint8Array(entry.data) });
  }

  /** Those that a part needs before its first entry, which may itself replace one. */
  async before(first: Entry): Promise<RawMessage[]> {
    if (this.#isLatched(first)) this.#messages.delete(await this.#subjects.of(first));
    for (const { topic } of this.#messages.values()) this.carried.set(topic, (this.carried.get(topic) ?? 0) + 1);
    return [...this.#messages.values()].map((message) => carriedTo(timeOf(first), message));
  }

  #isLatched(entry: Entry): entry is Entry & RawMessage {
    return isRecorded(entry) && this.#topics.has(entry.channel.topic);
  }
}
