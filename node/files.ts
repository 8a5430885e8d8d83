import * as api from "../formats/api.js";
import type { OpenedInput, OpenOptions, ReadOptions, Recording, WriteOptions } from "../formats/api-types.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { StreamOutput } from "../src/bytes/stream-output.js";
import type { Cloud } from "../src/cloud.js";
import type { CodecOptions } from "../src/codec/custom-codecs.js";
import type { RecordingOptions } from "../src/codec/options.js";
import { fail, printable } from "../src/errors.js";
import type { CloudFile } from "../src/io/open.js";
import type { Entries } from "../src/io/recording/typed-topics.js";
import type { WriteRecordingOptions } from "../src/io/recording/write.js";
import { folderFormat } from "../src/io/tell-format.js";
import * as writing from "../src/io/write.js";
import type { Loss } from "../src/report.js";
import { isFolderPath, resolveOutput } from "./destination.js";
import { noteSource, notingSources } from "./entry-sources.js";
import { notingReads } from "./file-source.js";
import { Guard } from "./guard.js";
import { withMsgFolders } from "./msg-path.js";
import { type Path, pathOf, resolveInput, resolveRecording } from "./paths.js";
import { withThreads } from "./threads.js";

/** Opens a cloud file or a recording, whichever the input is. `kind` tells which. */
export async function open(input: Input | FolderInput | Path, options?: OpenOptions): Promise<OpenedInput> {
  const source = await resolveRecording(input, options?.signal);
  const opened = await api.open(source, await withMsgFolders(withThreads(options)));
  return opened.kind === "recording" ? noteSource(opened, source) : opened;
}

/** Reads a whole cloud file in any format. */
export async function readCloud(input: Input | Path, options?: ReadOptions): Promise<Cloud> {
  return api.readCloud(await resolveInput(input, options?.signal), withThreads(options));
}

/** Opens a cloud file in any format, to read it in batches with little memory. */
export async function openCloud(input: Input | Path, options?: ReadOptions): Promise<CloudFile> {
  return api.openCloud(await resolveInput(input, options?.signal), withThreads(options));
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording<Topics = unknown>(
  input: Input | FolderInput | Path,
  options?: RecordingOptions & CodecOptions,
): Promise<Recording<Topics>> {
  const source = await resolveRecording(input, options?.signal);
  return noteSource(await api.openRecording<Topics>(source, await withMsgFolders(withThreads(options))), source);
}

/** Writes a cloud in the format of the path's extension. The file appears whole or not at all. */
export async function writeCloud(
  output: Sink | StreamOutput | Path,
  cloud: Cloud,
  options: WriteOptions = {},
): Promise<{ losses: Loss[] }> {
  if (isFolderPath(pathOf(output)))
    fail("bad-argument", `${printable(String(output))} is a folder, but a cloud is one file`);
  return writing.writeCloud(
    api.codecsOf(options),
    await resolveOutput(output, [], { signal: options.signal }),
    cloud,
    withThreads(options),
  );
}

/**
 * Writes a recording as its entries come: clouds, message objects, or the messages of another recording. A file that
 * is read while it is replaced, and a recording that is in the output folder, are kept as `.orig`.
 */
export async function writeRecording<Topics = unknown>(
  output: Sink | StreamOutput | FolderSink | Path,
  entries: Entries<Topics>,
  options: WriteRecordingOptions = {},
): Promise<{ losses: Loss[]; messages: number }> {
  const { overwrite, onWarning, signal, formats } = options;
  const to = options.format ?? (isFolderPath(pathOf(output)) ? folderFormat(api.codecsOf(options))?.name : undefined);
  const guard = new Guard([], options);
  const destination = await resolveOutput(output, [], { to, overwrite, onWarning, signal, formats }, guard);
  return notingReads(guard.alsoRead, () =>
    writing.writeRecording(
      api.codecsOf(options),
      destination,
      notingSources(entries as Entries, guard.alsoRead),
      withThreads(options),
    ),
  );
}
