import { outputFormat } from "../../../formats/built-in.js";
import type { FolderInput } from "../../bytes/folder.js";
import { type FolderSink, isFolderSink, type Sink } from "../../bytes/sink.js";
import type { Input } from "../../bytes/source.js";
import { checkPictureUse } from "../../codec/holds.js";
import { fail } from "../../errors.js";
import { warnOfUnusedColumns } from "../../io/cloud/unused-columns.js";
import { LossReport } from "../../report.js";
import { checkFrameOptions } from "../../ros/frames/options.js";
import { identifyInputs } from "./inputs.js";
import type { ConvertOptions, ConvertResult } from "./options.js";
import { convertToClouds } from "./to-clouds.js";

/**
 * Converts files a batch at a time. It keeps every bit of every field, the shape, stamp, frame and viewpoint,
 * or lists in `losses` what it could not carry.
 */
export async function convert(
  input: Input | FolderInput | readonly (Input | FolderInput)[],
  output: Sink | FolderSink,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  if (!output) fail("bad-argument", "there is no output");
  if (options.fields && !(Array.isArray(options.fields) && options.fields.length > 0)) {
    fail("bad-argument", 'fields is a list of at least one name, as in ["x", "y", "z"]');
  }
  checkFrameOptions(options);
  if (options.float32 && options.float64) fail("bad-argument", "choose one of --float32 and --float64");
  const format = outputFormat(options.to ?? (isFolderSink(output) ? "pcd" : undefined), output.name);
  checkPictureUse(format, options);
  const inputs = await identifyInputs([input].flat(), options);
  const inputFormats = inputs.map((known) => known.format);
  warnOfUnusedColumns(options, inputFormats, format);
  // Nobody expects a picture to keep stamps or digits.
  const isPicture = format.kind === "cloud" && format.writesPicture;
  const report = new LossReport(isPicture ? {} : options);
  const written =
    format.kind === "cloud"
      ? await convertToClouds(inputs, output, format, options, report)
      : await (await import("./to-recording.js")).convertToRecording(inputs, output, format, options, report);
  return { losses: isPicture ? [] : report.losses, ...written };
}
