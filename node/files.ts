import * as api from "../formats/api.js";
import type { OpenedInput, OpenOptions, ReadOptions, Recording, WriteOptions } from "../formats/api-types.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { Cloud } from "../src/cloud.js";
import type { RecordingOptions } from "../src/codec/options.js";
import type { CloudFile } from "../src/io/open.js";
import type { Entry } from "../src/io/recording/entries.js";
import type { WriteRecordingOptions } from "../src/io/recording/write.js";
import type { Loss } from "../src/report.js";
import { type Path, resolveInput, resolveOutput, resolveRecording, withSink } from "./paths.js";
import { withSecondThread } from "./second-thread.js";

/** Opens a cloud file or a recording, whichever the input is. `kind` tells which. */
export async function open(input: Input | FolderInput | Path, options?: OpenOptions): Promise<OpenedInput> {
  return api.open(withSecondThread(await resolveRecording(input)), options);
}

/** Reads a whole cloud file in any format. */
export async function readCloud(input: Input | Path, options?: ReadOptions): Promise<Cloud> {
  return api.readCloud(await resolveInput(input), options);
}

/** Opens a cloud file in any format, to read it in batches with little memory. */
export async function openCloud(input: Input | Path, options?: ReadOptions): Promise<CloudFile> {
  return api.openCloud(await resolveInput(input), options);
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording(input: Input | FolderInput | Path, options?: RecordingOptions): Promise<Recording> {
  return api.openRecording(withSecondThread(await resolveRecording(input)), options);
}

/** Writes a cloud in the format of the path's extension. The file appears whole or not at all. */
export function writeCloud(output: Sink | Path, cloud: Cloud, options?: WriteOptions): Promise<{ losses: Loss[] }> {
  return withSink(output, (sink) => api.writeCloud(sink, cloud, options));
}

/** Writes a recording as its entries come: clouds, message objects, or the raw messages of another recording. */
export async function writeRecording(
  output: Sink | FolderSink | Path,
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  options?: WriteRecordingOptions,
): Promise<{ losses: Loss[]; messages: number }> {
  return resolveOutput(output, options?.format).use((resolved) => api.writeRecording(resolved, entries, options));
}
