import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { Cloud } from "../src/cloud.js";
import type { ReadOptions, RecordingOptions, WriteOptions } from "../src/codec/options.js";
import type { CloudFile } from "../src/io/cloud/read.js";
import * as reading from "../src/io/cloud/read.js";
import * as writing from "../src/io/cloud/write.js";
import type { Entry } from "../src/io/recording/entries.js";
import type { Recording } from "../src/io/recording/recording.js";
import * as recordings from "../src/io/recording/recording.js";
import type { WriteRecordingOptions } from "../src/io/recording/write.js";
import * as recorder from "../src/io/recording/write.js";
import * as converting from "../src/jobs/convert/convert.js";
import type { ConvertOptions, ConvertResult } from "../src/jobs/convert/options.js";
import type { Loss } from "../src/report.js";
import { type Path, resolveInput, resolveRecording, withOutput, withSink } from "./paths.js";
import { withSecondThread } from "./second-thread.js";

/** Reads a whole cloud file in any format. */
export async function readCloud(input: Input | Path, options?: ReadOptions): Promise<Cloud> {
  return reading.readCloud(await resolveInput(input), options);
}

/** Opens a cloud file in any format, to read it in batches with little memory. */
export async function openCloud(input: Input | Path, options?: ReadOptions): Promise<CloudFile> {
  return reading.openCloud(await resolveInput(input), options);
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording(input: Input | FolderInput | Path, options?: RecordingOptions): Promise<Recording> {
  return recordings.openRecording(withSecondThread(await resolveRecording(input)), options);
}

/** Writes a cloud in the format of the path's extension. The file appears whole or not at all. */
export function writeCloud(output: Sink | Path, cloud: Cloud, options?: WriteOptions): Promise<{ losses: Loss[] }> {
  return withSink(output, (sink) => writing.writeCloud(sink, cloud, options));
}

/**
 * Converts files a batch at a time, and lists in `losses` what it could not carry. An output that ends in `/` gets
 * a file for each cloud. Each file appears whole or not at all.
 */
export async function convert(
  input: Input | FolderInput | Path | readonly (Input | FolderInput | Path)[],
  output: Sink | FolderSink | Path,
  options?: ConvertOptions,
): Promise<ConvertResult> {
  const inputs: (Input | FolderInput)[] = [];
  for (const each of [input].flat()) inputs.push(await resolveRecording(each));
  return withOutput(output, options?.to, (resolved) => converting.convert(inputs, resolved, options));
}

/** Writes a recording as its entries come: clouds, message objects, or the raw messages of another recording. */
export async function writeRecording(
  output: Sink | FolderSink | Path,
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  options?: WriteRecordingOptions,
): Promise<{ losses: Loss[]; messages: number }> {
  return withOutput(output, options?.format, (resolved) => recorder.writeRecording(resolved, entries, options));
}
