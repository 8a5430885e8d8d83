import { pointCount, rowOf } from "../../cloud.js";
import { checkOptionUse } from "../../codec/check-options.js";
import type { RecordingFormat } from "../../codec/format.js";
import type { OptionSpecs } from "../../codec/option-spec.js";
import { fail } from "../../errors.js";
import { ENCODING_OPTIONS } from "../../io/cloud/write-options.js";
import type { Entry } from "../../io/recording/entries.js";
import {
  failEmpty,
  planRecordingWriting,
  prepareRecording,
  RECORDING_WRITE_OPTIONS,
} from "../../io/recording/write.js";
import type { LossReport } from "../../report.js";
import { toPointCloud2 } from "../../ros/pointcloud2/message.js";
import type { EditTarget } from "./edits.js";
import { Editor, targetOf } from "./edits.js";
import { entriesOfFiles } from "./entries-of-files.js";
import { entriesOfRecordings } from "./entries-of-recordings.js";
import { isRecording, situationOf, usedByInputs } from "./inputs.js";
import { CONVERSION_OPTIONS } from "./options.js";
import type { ConversionRequest, PlannedConversion } from "./plan.js";
import { planRenaming } from "./rename.js";
import { RENAME_OPTIONS, SPLIT_OPTIONS } from "./shaping-options.js";

const POINT_CLOUD_2: EditTarget = {
  name: "PointCloud2",
  naming: "ros",
  slots: ["colour", "normals", "intensity"],
  isReadAsFloat32: true,
};

/** Plans a conversion of recordings, or of a series of cloud files, to one recording or its parts. */
export async function planToRecording(request: ConversionRequest<RecordingFormat>): Promise<PlannedConversion> {
  const { codecs, inputs, destination, format, editing, options } = request;
  const recordings = inputs.filter(isRecording).length;
  if (recordings > 0 && recordings < inputs.length) fail("bad-argument", "the inputs mix recordings and cloud files");
  const used: (OptionSpecs | false)[] = [
    usedByInputs(inputs),
    RECORDING_WRITE_OPTIONS,
    SPLIT_OPTIONS,
    recordings > 0 ? { asClouds: {}, ...RENAME_OPTIONS } : { topic: {}, rate: {}, frameId: {} },
    recordings > 1 && { merge: {} },
    // A message is binary.
    options.encoding === "binary" && ENCODING_OPTIONS,
  ];
  checkOptionUse(options, CONVERSION_OPTIONS, used, situationOf(inputs, format.name));
  const isSplit = options.splitSize !== undefined || options.splitDuration !== undefined;
  // The parts that go into a folder may be files.
  const isFolder = destination.isFolder && (!isSplit || format.writer?.writesFolder === true);
  const write = planRecordingWriting(codecs.sensors, format, isFolder, options, options.shard);
  const supply = await (recordings > 0 ? entriesOfRecordings(request) : entriesOfFiles(request));
  const target = targetOf(POINT_CLOUD_2, recordings > 0, options);
  const renaming = await planRenaming(supply.outline, options);
  const split = isSplit && (await (await import("./split.js")).planSplit(request, write, supply.outline, renaming));
  let points = 0;

  async function* entries(report: LossReport, rename = (entry: Entry): Entry => entry): AsyncGenerator<Entry> {
    const editor = new Editor(editing, target, report);
    for await (const entry of supply.entries(editor)) {
      if ("cloud" in entry && entry.cloud) points += pointCount(entry.cloud);
      yield rename(entry);
    }
    editor.finish();
  }

  return {
    listsLosses: true,

    ...(split && {
      async runInParts(report) {
        renaming.losses.forEach(report.add);
        const { parts, messages } = await split(entries(report), report);
        return { files: parts.length, messages, points, parts };
      },
    }),

    async run(output, report) {
      renaming.losses.forEach(report.add);
      const prepared = await prepareRecording(write, renaming.outline, report);
      const messages = await prepared(entries(report, renaming.entry), output);
      return { files: 1, messages, points };
    },

    async rehearse(report) {
      renaming.losses.forEach(report.add);
      const profile = write.profile ?? supply.outline.profile;
      const { cloudCompression } = options;
      const settings = {
        compression: write.compression,
        ...(cloudCompression && { cloudCompression }),
        ...(profile && { profile }),
      };
      const topics = (await supply.topics()).map(renaming.row);
      if (split) {
        const { parts, carried } = await split(entries(report), report);
        for (const row of topics) row.messages += carried.get(row.topic) ?? 0;
        return { topics, ...settings, outputs: parts, isSplit };
      }
      await prepareRecording(write, renaming.outline, report);
      const editor = new Editor(editing, target, report);
      for await (const cloud of supply.samples()) {
        // Only the caller's function knows what it makes of a cloud.
        if (editing.edit) continue;
        const { header } = await editor.rehearse(cloud);
        toPointCloud2({ ...rowOf(header, 0, new Uint8Array(0)), stamp: 0n }, { onLoss: report.add });
      }
      if (supply.outline.needsMessages && topics.every(({ messages }) => messages === 0)) failEmpty();
      return { topics, ...settings, outputs: [destination.name ?? ""] };
    },
  };
}
