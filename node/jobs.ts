import * as api from "../formats/api.js";
import type { CheckOptions, ConvertOptions, DescribeOptions, DiffFilesOptions } from "../formats/api-types.js";
import { BUILT_IN } from "../formats/built-in.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { StreamOutput } from "../src/bytes/stream-output.js";
import type { Cloud } from "../src/cloud.js";
import { isCloud, pointCount } from "../src/cloud.js";
import type { Difference } from "../src/diff.js";
import { fail } from "../src/errors.js";
import type { CheckResult } from "../src/jobs/check.js";
import * as converting from "../src/jobs/convert/convert.js";
import type { Editing } from "../src/jobs/convert/edits.js";
import { costOf } from "../src/jobs/convert/operations.js";
import type { ConvertResult } from "../src/jobs/convert/plan.js";
import type { CloudDescription, RecordingDescription } from "../src/jobs/describe.js";
import { resolveOutput } from "./destination.js";
import { doLongWork } from "./long-work.js";
import type { Path } from "./paths.js";
import { resolveRecording } from "./paths.js";

async function resolve(
  input: Cloud | Input | FolderInput | Path,
  signal?: AbortSignal,
): Promise<Cloud | Input | FolderInput> {
  return isCloud(input) ? input : resolveRecording(input, signal);
}

/**
 * Converts files a batch at a time, and lists in `losses` what it could not carry. An output that ends in `/` gets
 * a file for each cloud. Each file appears whole or not at all, and an input that is replaced is kept as `.orig`.
 */
export async function convert(
  input: Input | FolderInput | Path | readonly (Input | FolderInput | Path)[],
  output: Sink | StreamOutput | FolderSink | Path,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  if (options === null) fail("bad-argument", "the options are an object, not null");
  const inputs: (Input | FolderInput)[] = [];
  for (const each of [input].flat()) inputs.push(await resolveRecording(each, options.signal));
  const destination = await resolveOutput(output, inputs, options);
  const operate: Editing["operate"] = (cloud, operations) =>
    doLongWork("applyOperations", [cloud, operations], pointCount(cloud) * costOf(operations), options.signal);
  return converting.convert(BUILT_IN, inputs, destination, options, operate);
}

/** What `pointfield info` prints: the fields and shape of a cloud, or the topics and times of a recording. */
export async function describe(
  input: Input | FolderInput | Path,
  options?: DescribeOptions,
): Promise<CloudDescription | RecordingDescription> {
  return api.describe(await resolveRecording(input, options?.signal), options);
}

/** The first difference between two clouds in any formats, if there is one. */
export async function diff(
  a: Cloud | Input | FolderInput | Path,
  b: Cloud | Input | FolderInput | Path,
  options?: DiffFilesOptions,
): Promise<Difference | undefined> {
  return api.diff(await resolve(a, options?.signal), await resolve(b, options?.signal), options);
}

/** Reads all of a cloud or a recording, and lists what is broken and what will trouble other tools. */
export async function check(input: Cloud | Input | FolderInput | Path, options?: CheckOptions): Promise<CheckResult> {
  return api.check(await resolve(input, options?.signal), options);
}
