import type { FolderInput } from "../bytes/folder.js";
import type { Sink } from "../bytes/sink.js";
import type { Input } from "../bytes/source.js";
import type { Cloud } from "../cloud.js";
import { pointCount } from "../cloud.js";
import { offering } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import type { Codecs } from "../codec/format.js";
import { pickOptions } from "../codec/option-spec.js";
import { fail } from "../errors.js";
import { collect, streamOf } from "../io/cloud/stream.js";
import { planCloudWriting } from "../io/cloud/write.js";
import { optionsOfKind } from "../io/cloud/write-options.js";
import type { Destination } from "../io/destination.js";
import { outputFormat } from "../io/tell-format.js";
import type { TabletopOptions } from "../ops/tabletop/options.js";
import type { Tabletop } from "../ops/tabletop/tabletop.js";
import type { Task } from "../pool/task.js";
import { Threads } from "../pool/threads.js";
import type { LossOptions } from "../report.js";
import { LossReport } from "../report.js";
import { Editor, targetOf } from "./convert/edits.js";
import { identifyInputs, situationOf, usedByInputs } from "./convert/inputs.js";
import { editAll, mergeClouds } from "./convert/merge.js";
import type { CloudReadingOptions, OutputOptions } from "./convert/options.js";
import { onlyCloud, planReading, readInputClouds } from "./convert/read.js";
import { jobOptions, OWN_OPTIONS, TABLETOP_OPTIONS } from "./options.js";

/** How a file is segmented, apart from the options of formats and sensors. */
export type SegmentOptions = TabletopOptions &
  CloudReadingOptions &
  Pick<OutputOptions, "to" | "overwrite" | "encoding" | "merge"> &
  LossOptions;

const POINTS_PER_MS = 500;

/** Finds the surfaces and objects in a cloud. */
export const SEGMENT: Task<{ cloud: Cloud; options: TabletopOptions }, Tabletop> = {
  name: "segment",
  run: async ({ cloud, options }) => (await import("../ops/index.js")).segmentTabletop(cloud, options),
};

/** Looks for the surfaces and objects in one cloud of an input, and writes that cloud with their labels. */
export function segment(
  codecs: Codecs,
  input: Input | FolderInput,
  destination: Destination,
  given: SegmentOptions,
): Promise<Tabletop> {
  return offering(jobOptions(codecs, "segment"), given, async (options) => {
    const format = outputFormat(codecs, options.to, destination.name);
    if (format.kind !== "cloud") fail("bad-argument", `${format.name} is a format for recordings, not for one cloud`);
    const inputs = await identifyInputs(codecs, [input], options);
    checkOptionUse(
      options,
      OWN_OPTIONS.segment,
      [usedByInputs(inputs), optionsOfKind(format)],
      situationOf(inputs, format.name),
    );
    const write = planCloudWriting(format, { ...options, picture: { color: "label" } });
    const read = await planReading(codecs, inputs, options, format);

    const threads = new Threads(options);
    const report = new LossReport(options);
    const editor = new Editor({ plan: {}, threads }, targetOf(format, inputs[0].format === format, {}), report);
    const clouds = readInputClouds(read, editor.onMoveRounded);
    const stream = options.merge
      ? await mergeClouds(
          editAll(clouds, (each) => editor.apply(each)),
          report.add,
        )
      : await editor.apply(await onlyCloud(clouds, 1, "or `merge`"));
    const cloud = await collect(stream);
    editor.finish();

    const work = { cloud, options: pickOptions(options, TABLETOP_OPTIONS) };
    const found = await threads.run(SEGMENT, work, { ms: pointCount(cloud) / POINTS_PER_MS });
    if (cloud.fields.some((field) => field.name === "label")) {
      report.add({ kind: "field", field: "label", message: 'the values of field "label" are replaced' });
    }
    await destination.use(async (sink) => (await write.prepare(streamOf(found.cloud), report))(sink as Sink));
    return found;
  });
}
