import { hasSensorOptions } from "../../../formats/sensors/options-in-use.js";
import { isPointCloud2 } from "../../../formats/sensors/pointcloud2/sensor.js";
import type { FolderSink, Sink } from "../../bytes/sink.js";
import { pointCount } from "../../cloud.js";
import { joinContainers } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import { fail } from "../../errors.js";
import { computeIsDense } from "../../finite.js";
import { collect, streamOf } from "../../io/cloud/stream.js";
import { type CloudEntry, type Entry, profileOf } from "../../io/recording/entries.js";
import { placeOf } from "../../io/recording/merge.js";
import { ContainerRecording, readContainer } from "../../io/recording/recording.js";
import { findTopics } from "../../io/recording/topics.js";
import { type EntryStream, writeEntries } from "../../io/recording/write.js";
import { pack } from "../../kernels/repack.js";
import type { LossReport } from "../../report.js";
import { Edits } from "./edits.js";
import { checkSelectors, type KnownInput, readInputClouds } from "./inputs.js";
import { type ConvertOptions, type ConvertResult, refuseOptions } from "./options.js";

/** Converts recordings, or a series of cloud files, to one recording. */
export async function convertToRecording(
  inputs: readonly KnownInput[],
  output: Sink | FolderSink,
  format: RecordingFormat,
  options: ConvertOptions,
  report: LossReport,
): Promise<Omit<ConvertResult, "losses">> {
  const recordings = inputs.filter((input) => input.format.kind === "recording").length;
  if (recordings > 0 && recordings < inputs.length) fail("bad-argument", "the inputs mix recordings and cloud files");
  if (options.encoding && options.encoding !== "binary")
    fail("bad-argument", "--encoding is for cloud files; a recording takes --compression");
  if (options.merge && recordings < 2)
    fail("bad-argument", "--merge gives one cloud, so the output must be a cloud file");
  const edits = new Edits(options, "ros", report);
  const stream = recordings > 0 ? await fromRecordings(inputs, edits, options) : fromCloudFiles(inputs, edits, options);
  let points = 0;
  async function* counting(): AsyncGenerator<Entry> {
    for await (const entry of stream.entries) {
      if ("cloud" in entry) points += pointCount(entry.cloud);
      yield entry;
    }
    edits.finish();
  }
  const messages = await writeEntries({ ...stream, entries: counting() }, format, output, options, report);
  return { files: 1, messages, points };
}

function fromCloudFiles(inputs: readonly KnownInput[], edits: Edits, options: ConvertOptions): EntryStream {
  const { rate = 10, frameId = "map" } = options;
  const [topic, ...others] = [options.topic ?? "/points"].flat();
  checkSelectors(inputs, { ...options, topic: undefined });
  if (others.length > 0) fail("bad-argument", "cloud files go to one topic");
  if (!(rate > 0 && Number.isFinite(rate))) fail("bad-argument", `--rate must be above 0 Hz, not ${rate}`);
  async function* entries(): AsyncGenerator<CloudEntry> {
    // Counting from the last stored stamp keeps rounding from adding up.
    let [anchor, since] = [0n, -1];
    for await (const input of readInputClouds(inputs, edits.onMoveRounded)) {
      const cloud = await collect(await edits.apply(input));
      [anchor, since] = cloud.stamp === undefined ? [anchor, since + 1] : [cloud.stamp, 0];
      const stamp = anchor + BigInt(Math.round((since * 1e9) / rate));
      // Few subscribers honour is_bigendian.
      const points = cloud.isBigEndian ? pack(cloud) : cloud;
      yield { topic, cloud: { ...points, stamp, frameId: cloud.frameId ?? frameId, isDense: computeIsDense(cloud) } };
    }
  }
  return { entries: entries(), channels: [], extras: [], profile: "ros2" };
}

async function fromRecordings(
  inputs: readonly KnownInput[],
  edits: Edits,
  options: ConvertOptions,
): Promise<EntryStream> {
  refuseOptions(options, ["rate", "frameId"], "is for cloud files; a recording keeps its own times and frames");
  const containers = [];
  for (const { source, format, options: own } of inputs) {
    containers.push(await readContainer(format as RecordingFormat, source, own));
  }
  const container = joinContainers(containers);
  const name = inputs.length === 1 ? inputs[0].source.name : undefined;
  const recording = await ContainerRecording.of(inputs[0].format.name, container, name, options);
  const topics = findTopics(recording.topics, options.topic);
  // What a sensor sent is replaced by clouds only on request, or where an edit names its topic.
  const takesSensors = options.asClouds || hasSensorOptions(options) || options.topic !== undefined;
  const rewrites = edits.changesClouds || options.asClouds || hasSensorOptions(options);
  const edited = topics.filter((t) => rewrites && t.givesClouds && (takesSensors || isPointCloud2(t.channels[0])));
  const copied = topics.filter(({ topic }) => !edited.some((other) => other.topic === topic));
  const channels = copied.flatMap((topic) => topic.channels);
  const extras = container.extras ?? [];
  const profile = profileOf(topics.flatMap((topic) => topic.channels));
  const namesOf = (list: typeof topics): string[] => list.map(({ topic }) => topic);
  if (edited.length === 0) {
    const hint = topics.some((topic) => topic.givesClouds) ? "; --as-clouds makes them from sensor data" : "";
    if (rewrites) fail("not-found", `none of the selected topics holds clouds${hint}`);
    return { entries: recording.rawMessages(options), channels, extras, profile };
  }

  async function* clouds(): AsyncGenerator<CloudEntry & { logTime: bigint }> {
    const query = { ...options, topic: namesOf(edited) };
    for await (const { cloud, message } of recording.recordedClouds(query, edits.onMoveRounded)) {
      const changed = await collect(
        await edits.apply({ stream: streamOf(cloud), naming: "ros", place: placeOf(message) }),
      );
      yield { topic: message.topic, logTime: message.logTime, cloud: options.fields ? pack(changed) : changed };
    }
  }
  const others = recording.rawMessages({ ...options, topic: namesOf(copied), onProgress: () => {} });
  return { entries: byLogTime(others, clouds()), channels, extras, profile };
}

async function* byLogTime<A extends { logTime: bigint }, B extends { logTime: bigint }>(
  first: AsyncGenerator<A>,
  second: AsyncIterable<B>,
): AsyncGenerator<A | B> {
  let next = await first.next();
  for await (const item of second) {
    for (; !next.done && next.value.logTime <= item.logTime; next = await first.next()) yield next.value;
    yield item;
  }
  for (; !next.done; next = await first.next()) yield next.value;
}
