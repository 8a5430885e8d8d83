// The drivers and jobs, bound to the built-in formats and sensors.

import type { FolderInput } from "../src/bytes/folder.js";
import { isFolder } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input, Source } from "../src/bytes/source.js";
import type { StreamOutput } from "../src/bytes/stream-output.js";
import type { Cloud } from "../src/cloud.js";
import { type CodecOptions, withCustomCodecs } from "../src/codec/custom-codecs.js";
import type { Codecs, Format } from "../src/codec/format.js";
import type { OptionSpecs } from "../src/codec/option-spec.js";
import type { RecordingOptions } from "../src/codec/options.js";
import type { Difference } from "../src/diff.js";
import { destinationOf } from "../src/io/destination.js";
import type { CloudFile } from "../src/io/open.js";
import * as opening from "../src/io/open.js";
import type { Entries } from "../src/io/recording/typed-topics.js";
import type { WriteRecordingOptions } from "../src/io/recording/write.js";
import { formatNamed } from "../src/io/tell-format.js";
import * as writing from "../src/io/write.js";
import type { CheckResult } from "../src/jobs/check.js";
import type { CloudFilesOptions } from "../src/jobs/cloud-folder.js";
import type { ConvertResult } from "../src/jobs/convert/plan.js";
import type { CloudDescription, RecordingDescription } from "../src/jobs/describe.js";
import * as describing from "../src/jobs/describe.js";
import type { JobName } from "../src/jobs/options.js";
import { jobOptions } from "../src/jobs/options.js";
import type { Loss } from "../src/report.js";
import type { MessageType } from "../src/ros/messages/message-type.js";
import type {
  CheckOptions,
  ConvertOptions,
  DescribeOptions,
  DiffFilesOptions,
  GenerateTypesOptions,
  OpenedInput,
  OpenOptions,
  ReadOptions,
  Recording,
  WriteOptions,
} from "./api-types.js";
import { BUILT_IN } from "./built-in.js";

/**
 * Opens a cloud file or a recording, whichever the input is.
 *
 * @example
 * ```ts
 * const input = await open(file);
 * console.log(input.kind === "cloud" ? input.header.fields : input.topics);
 * ```
 */
export async function open(input: Input | FolderInput, options: OpenOptions = {}): Promise<OpenedInput> {
  return opening.open(codecsOf(options), input, options);
}

/** Opens a cloud file in any format, to read it in batches with little memory. */
export async function openCloud(input: Input, options: ReadOptions = {}): Promise<CloudFile> {
  return opening.openCloud(codecsOf(options), input, options);
}

/** Reads a whole cloud file in any format. */
export async function readCloud(input: Input, options: ReadOptions = {}): Promise<Cloud> {
  return opening.readCloud(codecsOf(options), input, options);
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording<Topics = unknown>(
  input: Input | FolderInput,
  options: RecordingOptions & CodecOptions = {},
): Promise<Recording<Topics>> {
  return opening.openRecording(codecsOf(options), input, options) as Promise<Recording<Topics>>;
}

/** Writes a cloud in the format of the sink's extension, and returns what that format could not carry. */
export async function writeCloud(
  sink: Sink | StreamOutput,
  cloud: Cloud,
  options: WriteOptions = {},
): Promise<{ losses: Loss[] }> {
  return writing.writeCloud(codecsOf(options), destinationOf(sink, options.signal), cloud, options);
}

/** Writes a recording as its entries come: clouds, message objects, or the raw messages of another recording. */
export async function writeRecording<Topics = unknown>(
  output: Sink | StreamOutput | FolderSink,
  entries: Entries<Topics>,
  options: WriteRecordingOptions = {},
): Promise<{ losses: Loss[]; messages: number }> {
  return writing.writeRecording(codecsOf(options), destinationOf(output, options.signal), entries as Entries, options);
}

/**
 * Converts files a batch at a time. It keeps every bit of every field, the shape, stamp, frame and viewpoint,
 * or lists in `losses` what it could not carry.
 */
export async function convert(
  input: Input | FolderInput | readonly (Input | FolderInput)[],
  output: Sink | StreamOutput | FolderSink,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  const inputs: (Input | FolderInput)[][] = [];
  for (const each of [input].flat()) {
    const files = isFolder(each) ? await cloudFilesIn(each, options) : [];
    inputs.push(files.length > 0 ? files : [each]);
  }
  const converting = await import("../src/jobs/convert/convert.js");
  return converting.convert(codecsOf(options), inputs.flat(), destinationOf(output, options.signal), options);
}

/** The cloud files of a folder, as `convert` reads them. There are none where it is a recording, or holds one file. */
export async function cloudFilesIn(folder: FolderInput, options: CloudFilesOptions = {}): Promise<Source[]> {
  return (await import("../src/jobs/cloud-folder.js")).cloudFilesIn(codecsOf(options), folder, options);
}

/** What `pointfield info` prints: the fields and shape of a cloud, or the topics and times of a recording. */
export async function describe(
  input: Input | FolderInput,
  options: DescribeOptions = {},
): Promise<CloudDescription | RecordingDescription> {
  return describing.describe(codecsOf(options), input, options);
}

/** Reads all of a cloud or a recording, and lists what is broken and what will trouble other tools. */
export async function check(input: Cloud | Input | FolderInput, options: CheckOptions = {}): Promise<CheckResult> {
  return (await import("../src/jobs/check.js")).check(codecsOf(options), input, options);
}

/**
 * The first difference between two clouds in any formats, if there is one. Between PLY and the ROS formats,
 * `red green blue` is `rgb`, and `nx` is `normal_x`.
 */
export async function diff(
  a: Cloud | Input | FolderInput,
  b: Cloud | Input | FolderInput,
  options: DiffFilesOptions = {},
): Promise<Difference | undefined> {
  return (await import("../src/jobs/diff.js")).diff(codecsOf(options), a, b, options);
}

/**
 * What `pointfield types` prints: a TypeScript module for the topics of recordings, the points of clouds, and
 * message types.
 */
export async function generateTypes(
  input: Input | FolderInput | MessageType | readonly (Input | FolderInput | MessageType)[],
  options: GenerateTypesOptions = {},
): Promise<string> {
  const files = { inputs: [input].flat(), msgFiles: [], sibling: async () => undefined };
  return (await import("../src/jobs/types.js")).printTypes(codecsOf(options), files, options);
}

/** The built-in format that has this name or extension. */
export function builtInFormat(name: string): Format {
  return formatNamed(BUILT_IN, name);
}

/** The codecs of a job: the user's, then ours. */
export function codecsOf(options: CodecOptions | undefined): Codecs {
  return withCustomCodecs(BUILT_IN, options);
}

/** All options of a job, with those of the built-in formats and sensors. */
export function optionsOfJob(job: JobName): OptionSpecs {
  return jobOptions(BUILT_IN, job);
}
