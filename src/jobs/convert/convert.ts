import type { FolderInput } from "../../bytes/folder.js";
import type { Input } from "../../bytes/source.js";
import { offering } from "../../codec/advice.js";
import type { CloudFormat, Codecs } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { Destination } from "../../io/destination.js";
import { outputFormat } from "../../io/tell-format.js";
import { Threads } from "../../pool/threads.js";
import { LossReport } from "../../report.js";
import { planEdits } from "./edits.js";
import { identifyInputs, isRecording } from "./inputs.js";
import type { ConversionOptions } from "./options.js";
import { convertOptions } from "./options.js";
import type { ConversionRequest, ConvertResult, PlannedConversion } from "./plan.js";
import { planToClouds } from "./to-clouds.js";

/** Plans a conversion, and then runs it or, for a dry run, gives the plan. */
export function convert(
  codecs: Codecs,
  input: readonly (Input | FolderInput)[],
  destination: Destination,
  given: ConversionOptions,
): Promise<ConvertResult> {
  return offering(convertOptions(codecs), given, async (options) => {
    const editing = { plan: planEdits(options), edit: options.edit, threads: new Threads(options) };
    const format = outputFormat(codecs, options.to ?? (destination.isFolder ? "pcd" : undefined), destination.name);
    const inputs = await identifyInputs(codecs, input, options);
    const request = { codecs, inputs, destination, editing, options };
    const planned =
      format.kind === "cloud"
        ? await planToCloudFormat({ ...request, format })
        : await (await import("./to-recording.js")).planToRecording({ ...request, format });

    const report = new LossReport(planned.listsLosses ? options : {});
    const losses = planned.listsLosses ? report.losses : [];
    if (!options.dryRun && planned.runInParts) return { losses, ...(await planned.runInParts(report)) };
    if (!options.dryRun) return { losses, ...(await destination.use((output) => planned.run(output, report))) };

    const plan = {
      inputs: inputs.map((each) => ({ name: each.place, format: each.format.name })),
      edits: {
        ...pickOptions(options, { frame: {}, deskew: {} }),
        ...editing.plan,
        ...pickOptions(options, { merge: {}, mapVoxel: {} }),
      },
      format: format.name,
      ...(await planned.rehearse(report)),
    };
    report.enforce();
    return { losses, files: 0, messages: 0, points: 0, plan };
  });
}

// Only a recording's topics tell whether a table or a folder gets clouds or messages.
async function planToCloudFormat(request: ConversionRequest<CloudFormat>): Promise<PlannedConversion> {
  const { inputs, destination, format } = request;
  if (!inputs.every(isRecording) || !(format.messageWriter || destination.isFolder)) return planToClouds(request);
  return (await import("./to-messages.js")).planFromRecordings(request);
}
