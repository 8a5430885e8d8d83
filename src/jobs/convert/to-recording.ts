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
import { toPointCloud2 } from "../../ros/pointcloud2/message.js";
import type { EditTarget } from "./edits.js";
import { Editor, targetOf } from "./edits.js";
import { entriesOfFiles } from "./entries-of-files.js";
import { entriesOfRecordings } from "./entries-of-recordings.js";
import { isRecording, situationOf, usedByInputs } from "./inputs.js";
import { CONVERSION_OPTIONS } from "./options.js";
import type { ConversionRequest, PlannedConversion } from "./plan.js";

const POINT_CLOUD_2: EditTarget = {
  name: "PointCloud2",
  naming: "ros",
  slots: ["colour", "normals", "intensity"],
  isReadAsFloat32: true,
};

/** Plans a conversion of recordings, or of a series of cloud files, to one recording. */
export async function planToRecording(request: ConversionRequest<RecordingFormat>): Promise<PlannedConversion> {
  const { inputs, destination, format, editing, options } = request;
  const recordings = inputs.filter(isRecording).length;
  if (recordings > 0 && recordings < inputs.length) fail("bad-argument", "the inputs mix recordings and cloud files");
  const used: (OptionSpecs | false)[] = [
    usedByInputs(inputs),
    RECORDING_WRITE_OPTIONS,
    recordings > 0 ? { asClouds: {} } : { topic: {}, rate: {}, frameId: {} },
    recordings > 1 && { merge: {} },
    // A message is binary.
    options.encoding === "binary" && ENCODING_OPTIONS,
  ];
  checkOptionUse(options, CONVERSION_OPTIONS, used, situationOf(inputs, format.name));
  const write = planRecordingWriting(format, destination.isFolder, options, options.shard);
  const supply = await (recordings > 0 ? entriesOfRecordings(request) : entriesOfFiles(request));
  const target = targetOf(POINT_CLOUD_2, recordings > 0, options);

  return {
    listsLosses: true,

    async run(output, report) {
      const editor = new Editor(editing, target, report);
      let points = 0;
      async function* counting(): AsyncGenerator<Entry> {
        for await (const entry of supply.entries(editor)) {
          if ("cloud" in entry && entry.cloud) points += pointCount(entry.cloud);
          yield entry;
        }
        editor.finish();
      }
      const messages = await (await prepareRecording(write, supply.outline, report))(counting(), output);
      return { files: 1, messages, points };
    },

    async rehearse(report) {
      await prepareRecording(write, supply.outline, report);
      const editor = new Editor(editing, target, report);
      for await (const cloud of supply.samples()) {
        // Only the caller's function knows what it makes of a cloud.
        if (editing.edit) continue;
        const { header } = await editor.rehearse(cloud);
        toPointCloud2({ ...rowOf(header, 0, new Uint8Array(0)), stamp: 0n }, { onLoss: report.add });
      }
      const profile = write.profile ?? supply.outline.profile;
      const outputs = [destination.name ?? ""];
      const topics = await supply.topics();
      if (supply.outline.needsMessages && topics.every(({ messages }) => messages === 0)) failEmpty();
      return { topics, compression: write.compression, ...(profile && { profile }), outputs };
    },
  };
}
