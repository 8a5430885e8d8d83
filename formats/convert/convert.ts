import type { FolderSink, Sink } from "../../src/bytes/sink.js";
import type { Input } from "../../src/bytes/source.js";
import { fail } from "../../src/errors.js";
import { LossReport } from "../../src/report.js";
import { outputFormat } from "../list.js";
import { identifyInputs } from "./inputs.js";
import type { ConvertOptions, ConvertResult } from "./options.js";
import { convertToClouds } from "./to-clouds.js";

/**
 * Converts files a batch at a time. It keeps every bit of every field, the shape, stamp, frame and viewpoint,
 * or lists in `losses` what it could not carry.
 */
export async function convert(
  input: Input | readonly Input[],
  output: Sink | FolderSink,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  const isFolder = typeof output === "object" && "writeFile" in output;
  const format = outputFormat(options.to ?? (isFolder ? "pcd" : undefined), output.name);
  const inputs = await identifyInputs([input].flat(), options);
  const report = new LossReport(options);
  if (format.kind !== "cloud") fail("unsupported", `${format.name} files cannot be written`);
  const written = await convertToClouds(inputs, output, format, options, report);
  return { losses: report.losses, ...written };
}
