import { abortable } from "../abort.js";
import type { Sink } from "../bytes/sink.js";
import { checkSink } from "../bytes/sink.js";
import type { Cloud } from "../cloud.js";
import { checkOptionNames, checkOptionUse } from "../codec/check-options.js";
import { JOB_OPTIONS, LOSS_OPTIONS, writersOptions } from "../codec/common-options.js";
import { CODEC_OPTIONS } from "../codec/custom-codecs.js";
import type { Codecs } from "../codec/format.js";
import type { JobOptions } from "../codec/options.js";
import { fail } from "../errors.js";
import type { Loss, LossOptions } from "../report.js";
import { LossReport } from "../report.js";
import { validateCloud } from "../validate.js";
import { streamOf } from "./cloud/stream.js";
import { planCloudWriting } from "./cloud/write.js";
import type { CloudWriteOptions } from "./cloud/write-options.js";
import { ENCODING_OPTIONS, optionsOfKind, PICTURE_OPTIONS } from "./cloud/write-options.js";
import type { Destination } from "./destination.js";
import type { Entry } from "./recording/entries.js";
import { isRecorded, profileOf } from "./recording/entries.js";
import type { WriteRecordingOptions } from "./recording/write.js";
import { planRecordingWriting, prepareRecording, RECORDING_WRITE_OPTIONS } from "./recording/write.js";
import { fileOf, folderFormat, outputFormat } from "./tell-format.js";

/** Writes one cloud as a file. */
export async function writeCloud(
  codecs: Codecs,
  destination: Destination,
  cloud: Cloud,
  options: CloudWriteOptions & JobOptions & LossOptions & { format?: string },
): Promise<{ losses: Loss[] }> {
  const common = { format: {}, ...JOB_OPTIONS, ...LOSS_OPTIONS, ...ENCODING_OPTIONS, ...PICTURE_OPTIONS };
  const offered = { ...common, formats: CODEC_OPTIONS.formats, ...writersOptions(codecs.formats) };
  validateCloud(cloud);
  checkOptionNames(options, offered);
  const format = outputFormat(codecs, options.format, destination.name);
  if (format.kind !== "cloud") fail("bad-argument", `${format.name} is a format for recordings, not for one cloud`);
  checkOptionUse(options, offered, [optionsOfKind(format), format.writer?.options], `on ${fileOf(format)}`);
  const report = new LossReport(options);
  const write = await planCloudWriting(format, options).prepare(streamOf(cloud), report);
  await destination.use((sink) => write(checkSink(sink as Sink)));
  options.onProgress?.({ done: cloud.data.length, total: cloud.data.length });
  return { losses: report.losses };
}

/** Writes entries as one recording. */
export async function writeRecording(
  codecs: Codecs,
  destination: Destination,
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  options: WriteRecordingOptions,
): Promise<{ losses: Loss[]; messages: number }> {
  const common = { format: {}, ...JOB_OPTIONS, skipDamaged: {}, overwrite: {}, ...LOSS_OPTIONS };
  const offered = {
    ...common,
    formats: CODEC_OPTIONS.formats,
    ...RECORDING_WRITE_OPTIONS,
    ...writersOptions(codecs.formats),
  };
  checkOptionNames(options, offered);
  const { isFolder } = destination;
  const format = outputFormat(
    codecs,
    options.format ?? (isFolder ? folderFormat(codecs)?.name : undefined),
    destination.name,
  );
  if (format.kind !== "recording") fail("bad-argument", `${format.name} holds one cloud, not a recording`);
  checkOptionUse(options, offered, [RECORDING_WRITE_OPTIONS, format.writer?.options], `on ${fileOf(format)}`);
  const plan = planRecordingWriting(codecs.sensors, format, isFolder, options);
  const all = abortable(entries, options.signal);
  try {
    // The first entry settles the profile.
    const first = await all.next();
    const profile = !first.done && isRecorded(first.value) ? profileOf([first.value.channel]) : "ros2";
    async function* rejoined(): AsyncGenerator<Entry> {
      if (!first.done) yield first.value;
      yield* all;
    }
    const report = new LossReport(options);
    const write = await prepareRecording(plan, { channels: [], extras: [], profile }, report);
    const messages = await destination.use((output) => write(rejoined(), output));
    return { losses: report.losses, messages };
  } finally {
    await all.return(undefined);
  }
}
