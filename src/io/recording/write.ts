import type { FolderSink, Sink } from "../../bytes/sink.js";
import { rewritable } from "../../bytes/sink.js";
import { THREAD_OPTIONS } from "../../codec/common-options.js";
import type { Channel, ContainerExtra, CustomData, StoredMessage, WriterOptions } from "../../codec/container.js";
import type { CodecOptions } from "../../codec/custom-codecs.js";
import { refusingDamage } from "../../codec/damage.js";
import type { RecordingFormat } from "../../codec/format.js";
import { chooseAmong } from "../../codec/holds.js";
import { declareOptions, pickOptions } from "../../codec/option-spec.js";
import type { Compression, Profile, RecordingOptions } from "../../codec/options.js";
import type { CloudCompressor, Sensor } from "../../codec/sensor.js";
import { checkAborted, fail, quote } from "../../errors.js";
import type { ThreadOptions } from "../../pool/threads.js";
import type { LossOptions, LossReport, ReportLoss, Warn } from "../../report.js";
import { CompressingClouds } from "./compress-clouds.js";
import type { Entry } from "./entries.js";
import { keptExtras } from "./extras.js";
import { Ros2Channels } from "./ros2-channels.js";
import { EntrySerializer } from "./serialize.js";

/** How a recording is written. */
export interface WriteRecordingOptions extends LossOptions, ThreadOptions, Pick<CodecOptions, "formats"> {
  /** `"bag"`, `"mcap"` or `"rosbag2"`. Default: by the output's extension, and `"rosbag2"` for a folder. */
  format?: string;
  /** Default: `"zstd"` in an MCAP file, otherwise `"none"`. */
  compression?: Compression;
  /** Writes each PointCloud2 as a `CompressedPointCloud2` of this format, on the same topic. It loses no bit. */
  cloudCompression?: "zstd";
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
export const RECORDING_WRITE_OPTIONS = declareOptions<
  Pick<WriteRecordingOptions, "compression" | "cloudCompression" | "profile">
>(
  { group: "Writing recordings", purpose: "writing recordings", isRefusedIfUnused: true },
  {
    compression: {
      value: "name",
      help: "of its chunks (default: zstd in MCAP, else none)",
      choices: ["none", "lz4", "zstd"],
    },
    cloudCompression: { value: "name", help: "write each PointCloud2 as a CompressedPointCloud2", choices: ["zstd"] },
    profile: { value: "ros", help: "translate the messages for this ROS", choices: ["ros1", "ros2"] },
  },
);

/** How a recording is written, with every option resolved. */
export interface RecordingWritePlan {
  readonly name: string;
  readonly writer: Required<RecordingFormat>["writer"];
  readonly compression: Compression;
  /** Present where clouds are compressed. */
  readonly loadCompressor: (() => Promise<CloudCompressor>) | undefined;
  /** Undefined where it is to be that of the entries. */
  readonly profile: Profile | undefined;
  /** The options that the writer declares. */
  readonly own: object;
  readonly shard: WriterOptions["shard"];
  readonly job: RecordingOptions;
}

/** Resolves the options of writing a format, and refuses those that it cannot follow. */
export function planRecordingWriting(
  sensors: readonly Sensor[],
  { name, writer }: RecordingFormat,
  isFolder: boolean,
  options: WriteRecordingOptions & Pick<RecordingOptions, "limits">,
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
  const { cloudCompression, signal, skipDamaged, jobs, startWorker, limits } = options;
  if (cloudCompression !== undefined && cloudCompression !== "zstd") {
    fail("bad-argument", `\`cloudCompression\` can only be zstd, not ${quote(String(cloudCompression))}`);
  }
  const own = pickOptions(options, writer.options);
  return {
    name,
    writer,
    compression,
    loadCompressor: cloudCompression && sensors.find((sensor) => sensor.loadCompressor)?.loadCompressor,
    profile,
    own,
    shard,
    job: { signal, skipDamaged, jobs, startWorker, limits, onWarning: refusingDamage(options) },
  };
}

/** What is known of a recording's entries before they come. */
export interface Outline {
  /** Of the recording that the entries come from. They are kept even without messages. */
  channels: readonly Channel[];
  /** Those of the same recording whose messages will come as clouds. */
  cloudChannels?: readonly Channel[];
  extras: readonly (ContainerExtra | CustomData)[];
  /** Whether it is an error if no message is written. */
  needsMessages?: boolean;
  /** The one that the entries follow already, if any. */
  profile: Profile | undefined;
}

/** A recording that is ready to be written. It resolves to the number of messages. */
type PreparedRecording = (
  entries: AsyncIterable<Entry>,
  output: Sink | FolderSink,
  onSize?: WriterOptions["onSize"],
) => Promise<number>;

/** Reports what the outline shows to be lost, and reads no message. */
export async function prepareRecording(
  plan: RecordingWritePlan,
  outline: Outline,
  report: LossReport,
): Promise<PreparedRecording> {
  const { writer, compression, profile = outline.profile, own, shard, job } = plan;
  const serializer = new EntrySerializer(profile, report.add, job);
  const expected: Channel[] = [];
  for (const channel of outline.channels) {
    const kept = await serializer.channelFor(channel);
    if (kept) expected.push(kept);
  }
  for (const channel of outline.cloudChannels ?? []) {
    const kept = await serializer.cloudChannelFor(channel);
    if (kept) expected.push(kept);
  }
  const clouds = plan.loadCompressor && new CompressingClouds(await plan.loadCompressor(), job);
  const ros2 =
    profile === "ros2" ? new Ros2Channels((await clouds?.channels(expected)) ?? expected, report.add) : undefined;
  await ros2?.reportLosses();
  async function asWritten(own: readonly Channel[]): Promise<Channel[]> {
    const written = new Set<Channel>();
    for (const channel of (await clouds?.channels(own)) ?? own) written.add((await ros2?.of(channel)) ?? channel);
    return [...written];
  }
  const channels = await asWritten(expected.filter((channel) => !serializer.isProvisional(channel)));
  const extras = await keptExtras(outline.extras, plan, report.add);

  return async (entries, output, onSize) => {
    report.enforce();
    let count = 0;
    async function finished(message: StoredMessage): Promise<StoredMessage> {
      const fitted = fitEnvelope(message, plan, report.add);
      const channel = ros2 && (await ros2.of(message.channel));
      report.enforce();
      count++;
      return channel ? { ...fitted, channel } : fitted;
    }
    async function* messages(): AsyncGenerator<StoredMessage> {
      for await (const entry of entries) {
        checkAborted(job.signal);
        const ready = await serializer.serialize(entry);
        for (const message of clouds ? await clouds.messages(ready) : ready) yield await finished(message);
      }
      const held = serializer.finish();
      for (const message of clouds ? await clouds.messages(held) : held) yield await finished(message);
      clouds?.finish();
      report.enforce();
      if (count === 0 && outline.needsMessages) failEmpty();
    }
    async function lateChannels(): Promise<Channel[]> {
      const late = await asWritten(serializer.settledChannels);
      report.enforce();
      return late;
    }

    const contents = { channels, messages: messages(), lateChannels, ...extras };
    const settings = {
      ...own,
      compression,
      profile,
      shard,
      onSize,
      ...pickOptions(job, { signal: {}, ...THREAD_OPTIONS }),
    };
    if (writer.writesFolder) await writer.write(output as FolderSink, contents, settings);
    // A refusal may come with the last message, and must leave nothing in a pipe.
    else if (report.isStrict) await rewritable(output as Sink, (sink) => writer.write(sink, contents, settings));
    else await writer.write(output as Sink, contents, settings);
    return count;
  };
}

/** A message with times that the format can hold. What it cannot keep is reported. */
function fitEnvelope(
  message: StoredMessage,
  { name, writer: { holds } }: RecordingWritePlan,
  report: ReportLoss,
): StoredMessage {
  const { channel, logTime, publishTime = logTime, sequence } = message;
  if (typeof logTime !== "bigint") fail("bad-argument", "logTime must be a bigint of nanoseconds");
  if (!holds.publishTime && publishTime !== logTime) {
    report({ kind: "stamp", message: `${name} keeps when a message was logged, but not when it was published` });
  }
  if (!holds.sequence && sequence) {
    report({ kind: "extra", message: `${name} has no place for the sequence numbers of messages` });
  }
  if (logTime !== 0n || holds.timeZero !== false) return message;
  const change = `messages of ${quote(channel.topic)} at time zero are logged at 1 ns`;
  report({ kind: "stamp", message: `${change}, since ROS plays none from a ${name} before that` });
  return { ...message, logTime: 1n };
}

/** Refuses to save a recording without messages. */
export function failEmpty(): never {
  return fail("not-found", "there is no message to write: none is selected, or none of those could be read and kept");
}
