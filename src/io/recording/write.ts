import { outputFormat } from "../../../formats/built-in.js";
import { checkSink, type FolderSink, isFolderSink, type Sink } from "../../bytes/sink.js";
import type { Channel, ContainerExtra, StoredMessage } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import type { Compression, Profile, RecordingOptions } from "../../codec/options.js";
import { checkAborted, fail, quote } from "../../errors.js";
import { type Loss, type LossOptions, LossReport } from "../../report.js";
import { type Entry, EntrySerializer, profileOf } from "./entries.js";

/** How a recording is written. */
export interface WriteRecordingOptions extends LossOptions {
  /** `"bag"`, `"mcap"` or `"rosbag2"`. Default: by the output's extension, and `"rosbag2"` for a folder. */
  format?: string;
  /** Default: `"zstd"` in an MCAP file, otherwise `"none"`. */
  compression?: Compression;
  /** Messages of the other ROS are translated. Default: the format's own, else the input's, else `"ros2"`. */
  profile?: Profile;
  signal?: AbortSignal;
}

/** What is to be written, and what is known of it beforehand. */
export interface EntryStream {
  entries: AsyncIterable<Entry>;
  /** Of the recording that the entries come from. They are kept even without messages. */
  channels: readonly Channel[];
  extras: readonly ContainerExtra[];
  /** The one that the entries follow already, if any. */
  profile: Profile | undefined;
}

function choose<T extends string>(format: string, what: string, choices: readonly T[], chosen: T): T {
  if (choices.includes(chosen)) return chosen;
  return fail("bad-argument", `${format} has no ${what} ${quote(String(chosen))}; it has ${choices.join(", ")}`);
}

/** Writes one recording, and returns the number of messages. */
export async function writeEntries(
  stream: EntryStream,
  { name, writer }: RecordingFormat,
  output: Sink | FolderSink,
  options: Omit<WriteRecordingOptions & RecordingOptions, "format">,
  report: LossReport,
): Promise<number> {
  if (!writer) fail("bad-argument", `${name} can be read, but not written`);
  const { compressions, profiles, holds } = writer;
  const compression = choose(name, "compression", compressions, options.compression ?? compressions[0]);
  const wanted = options.profile ?? (profiles.length === 1 ? profiles[0] : stream.profile);
  const profile = wanted && choose(name, "profile", profiles, wanted);
  const serializer = new EntrySerializer(profile, report.add, options);
  const channels: Channel[] = [];
  for (const channel of stream.channels) {
    const kept = await serializer.channelFor(channel);
    if (kept) channels.push(kept);
  }
  for (const { format, description } of stream.extras) {
    if (format !== holds.extrasOf) report.add({ kind: "extra", message: `${name} has no place for ${description}` });
  }
  report.enforce();

  let count = 0;
  async function* messages(): AsyncGenerator<StoredMessage> {
    for await (const entry of stream.entries) {
      checkAborted(options.signal);
      const message = await serializer.serialize(entry);
      if (!message) continue;
      if (typeof message.logTime !== "bigint") fail("bad-argument", "logTime must be a bigint of nanoseconds");
      if (!holds.publishTime && (message.publishTime ?? message.logTime) !== message.logTime) {
        report.add({
          kind: "stamp",
          message: `${name} keeps when a message was logged, but not when it was published`,
        });
      }
      report.enforce();
      count++;
      yield message;
    }
    report.enforce();
  }
  const contents = { channels, messages: messages(), extras: stream.extras.filter((e) => e.format === holds.extrasOf) };
  const settings = { compression, profile, signal: options.signal };
  if (writer.writesFolder && isFolderSink(output)) await writer.write(output, contents, settings);
  else if (!writer.writesFolder && !isFolderSink(output)) await writer.write(checkSink(output), contents, settings);
  else if (writer.writesFolder)
    fail("bad-argument", `${name} is written as a folder with MCAP storage: end the output in /`);
  else fail("bad-argument", `a ${name} recording is one file, so the output cannot be a folder`);
  return count;
}

/** Writes a recording as its entries come: clouds, message objects, or the raw messages of another recording. */
export async function writeRecording(
  output: Sink | FolderSink,
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  options: WriteRecordingOptions = {},
): Promise<{ losses: Loss[]; messages: number }> {
  const format = outputFormat(options.format ?? (isFolderSink(output) ? "rosbag2" : undefined), output.name);
  if (format.kind !== "recording") fail("bad-argument", `${format.name} holds one cloud, not a recording`);
  const all = (async function* (): AsyncGenerator<Entry> {
    yield* entries;
  })();
  try {
    // The first entry settles the profile.
    const first = await all.next();
    const profile = !first.done && "channel" in first.value ? profileOf([first.value.channel]) : "ros2";
    async function* rejoined(): AsyncGenerator<Entry> {
      if (!first.done) yield first.value;
      yield* all;
    }
    const report = new LossReport(options);
    const messages = await writeEntries(
      { entries: rejoined(), channels: [], extras: [], profile },
      format,
      output,
      options,
      report,
    );
    return { losses: report.losses, messages };
  } finally {
    await all.return(undefined);
  }
}
