import type { FolderSink, Sink } from "../../bytes/sink.js";
import { rewritable } from "../../bytes/sink.js";
import type { Channel, ContainerExtra, StoredMessage, WriterOptions } from "../../codec/container.js";
import { refusingDamage } from "../../codec/damage.js";
import type { RecordingFormat } from "../../codec/format.js";
import { chooseAmong } from "../../codec/holds.js";
import { declareOptions, pickOptions } from "../../codec/option-spec.js";
import type { Compression, Profile, RecordingOptions } from "../../codec/options.js";
import { checkAborted, fail } from "../../errors.js";
import type { LossOptions, LossReport, Warn } from "../../report.js";
import type { Entry } from "./entries.js";
import { EntrySerializer } from "./serialize.js";

/** How a recording is written. */
export interface WriteRecordingOptions extends LossOptions {
  /** `"bag"`, `"mcap"` or `"rosbag2"`. Default: by the output's extension, and `"rosbag2"` for a folder. */
  format?: string;
  /** Default: `"zstd"` in an MCAP file, otherwise `"none"`. */
  compression?: Compression;
  /** Messages of the other ROS are translated. Default: the format's own, else the input's, else `"ros2"`. */
  profile?: Profile;
  /** Warn of a message that cannot be translated and go on, instead of throwing. */
  skipDamaged?: boolean;
  /** In Node: do not keep a recording that is replaced while it is read, or that is in the output folder, as `.orig`. */
  overwrite?: boolean;
  /** Called for a message that is skipped, and for an option that is ignored. */
  onWarning?: Warn;
  signal?: AbortSignal;
}

/** The options of every writer of recordings. */
export const RECORDING_WRITE_OPTIONS = declareOptions<Pick<WriteRecordingOptions, "compression" | "profile">>(
  { group: "Writing recordings", purpose: "writing recordings", isRefusedIfUnused: true },
  {
    compression: {
      value: "name",
      help: "of its chunks (default: zstd in MCAP, else none)",
      choices: ["none", "lz4", "zstd"],
    },
    profile: { value: "ros", help: "translate the messages for this ROS", choices: ["ros1", "ros2"] },
  },
);

/** How a recording is written, with every option resolved. */
export interface RecordingWritePlan {
  readonly name: string;
  readonly writer: Required<RecordingFormat>["writer"];
  readonly compression: Compression;
  /** Undefined where it is to be that of the entries. */
  readonly profile: Profile | undefined;
  /** The options that the writer declares. */
  readonly own: object;
  readonly shard: WriterOptions["shard"];
  readonly job: RecordingOptions;
}

/** Resolves the options of writing a format, and refuses those that it cannot follow. */
export function planRecordingWriting(
  { name, writer }: RecordingFormat,
  isFolder: boolean,
  options: WriteRecordingOptions,
  shard?: WriterOptions["shard"],
): RecordingWritePlan {
  if (!writer) fail("bad-argument", `${name} can be read, but not written`);
  const { compressions, profiles, writesFolder } = writer;
  const compression = chooseAmong(name, "compression", compressions, options.compression);
  const isOpen = options.profile === undefined && profiles.length > 1;
  const profile = isOpen ? undefined : chooseAmong(name, "profile", profiles, options.profile);
  if (writesFolder && !isFolder)
    fail("bad-argument", `${name} is written as a folder with MCAP storage: end the output in /`);
  if (isFolder && !writesFolder)
    fail("bad-argument", `a ${name} recording is one file, so the output cannot be a folder`);
  const { signal, skipDamaged } = options;
  const own = pickOptions(options, writer.options);
  return {
    name,
    writer,
    compression,
    profile,
    own,
    shard,
    job: { signal, skipDamaged, onWarning: refusingDamage(options) },
  };
}

/** What is known of a recording's entries before they come. */
export interface Outline {
  /** Of the recording that the entries come from. They are kept even without messages. */
  channels: readonly Channel[];
  /** Those of the same recording whose messages will come as clouds. */
  cloudChannels?: readonly Channel[];
  extras: readonly ContainerExtra[];
  /** Whether it is an error if no message is written. */
  needsMessages?: boolean;
  /** The one that the entries follow already, if any. */
  profile: Profile | undefined;
}

/** A recording that is ready to be written. It resolves to the number of messages. */
type PreparedRecording = (entries: AsyncIterable<Entry>, output: Sink | FolderSink) => Promise<number>;

/** Reports what the outline shows to be lost, and reads no message. */
export async function prepareRecording(
  plan: RecordingWritePlan,
  outline: Outline,
  report: LossReport,
): Promise<PreparedRecording> {
  const { name, writer, compression, profile = outline.profile, own, shard, job } = plan;
  const { holds } = writer;
  const serializer = new EntrySerializer(profile, report.add, job);
  const channels: Channel[] = [];
  for (const channel of outline.channels) {
    const kept = await serializer.channelFor(channel);
    if (kept) channels.push(kept);
  }
  for (const channel of outline.cloudChannels ?? []) {
    const kept = await serializer.cloudChannelFor(channel);
    if (kept) channels.push(kept);
  }
  for (const { format, description } of outline.extras) {
    if (format !== holds.extrasOf) report.add({ kind: "extra", message: `${name} has no place for ${description}` });
  }
  const extras = outline.extras.filter(({ format }) => format === holds.extrasOf);

  return async (entries, output) => {
    report.enforce();
    let count = 0;
    async function* messages(): AsyncGenerator<StoredMessage> {
      for await (const entry of entries) {
        checkAborted(job.signal);
        const message = await serializer.serialize(entry);
        if (!message) continue;
        if (typeof message.logTime !== "bigint") fail("bad-argument", "logTime must be a bigint of nanoseconds");
        if (!holds.publishTime && (message.publishTime ?? message.logTime) !== message.logTime) {
          report.add({
            kind: "stamp",
            message: `${name} keeps when a message was logged, but not when it was published`,
          });
        }
        if (!holds.sequence && message.sequence) {
          report.add({ kind: "extra", message: `${name} has no place for the sequence numbers of messages` });
        }
        report.enforce();
        count++;
        yield message;
      }
      report.enforce();
      if (count === 0 && outline.needsMessages) failEmpty();
    }

    const contents = { channels, messages: messages(), extras };
    const settings = { ...own, compression, profile, shard, signal: job.signal };
    if (writer.writesFolder) await writer.write(output as FolderSink, contents, settings);
    // A refusal may come with the last message, and must leave nothing in a pipe.
    else if (report.isStrict) await rewritable(output as Sink, (sink) => writer.write(sink, contents, settings));
    else await writer.write(output as Sink, contents, settings);
    return count;
  };
}

/** Refuses to save a recording without messages. */
export function failEmpty(): never {
  return fail("not-found", "there is no message to write: none is selected, or none of those could be read and kept");
}
