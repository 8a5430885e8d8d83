import * as api from "../formats/api.js";
import type { CheckOptions, ConvertOptions, DescribeOptions, DiffFilesOptions } from "../formats/api-types.js";
import { BUILT_IN } from "../formats/built-in.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { Cloud } from "../src/cloud.js";
import { isCloud } from "../src/cloud.js";
import type { Difference } from "../src/diff.js";
import type { CheckResult } from "../src/jobs/check.js";
import * as converting from "../src/jobs/convert/convert.js";
import type { ConvertResult } from "../src/jobs/convert/plan.js";
import type { CloudDescription, RecordingDescription } from "../src/jobs/describe.js";
import type { Path } from "./paths.js";
import { resolveOutput, resolveRecording } from "./paths.js";

async function resolve(input: Cloud | Input | FolderInput | Path): Promise<Cloud | Input | FolderInput> {
  return isCloud(input) ? input : resolveRecording(input);
}

/**
 * Converts files a batch at a time, and lists in `losses` what it could not carry. An output that ends in `/` gets
 * a file for each cloud. Each file appears whole or not at all.
 */
export async function convert(
  input: Input | FolderInput | Path | readonly (Input | FolderInput | Path)[],
  output: Sink | FolderSink | Path,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  const inputs: (Input | FolderInput)[] = [];
  for (const each of [input].flat()) inputs.push(await resolveRecording(each));
  return converting.convert(BUILT_IN, inputs, resolveOutput(output, options.to), options);
}

/** What `pointfield info` prints: the fields and shape of a cloud, or the topics and times of a recording. */
export async function describe(
  input: Input | FolderInput | Path,
  options?: DescribeOptions,
): Promise<CloudDescription | RecordingDescription> {
  return api.describe(await resolveRecording(input), options);
}

/** The first difference between two clouds in any formats, if there is one. */
export async function diff(
  a: Cloud | Input | FolderInput | Path,
  b: Cloud | Input | FolderInput | Path,
  options?: DiffFilesOptions,
): Promise<Difference | undefined> {
  return api.diff(await resolve(a), await resolve(b), options);
}

/** Reads all of a cloud or a recording, and lists what is broken and what will trouble other tools. */
export async function check(input: Cloud | Input | FolderInput | Path, options?: CheckOptions): Promise<CheckResult> {
  return api.check(await resolve(input), options);
}
