import { basename } from "node:path";
import * as api from "../formats/api.js";
import type { CheckOptions, ConvertOptions, DescribeOptions, DiffFilesOptions } from "../formats/api-types.js";
import type { FolderInput } from "../src/bytes/folder.js";
import { isFolder } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input, Source } from "../src/bytes/source.js";
import type { StreamOutput } from "../src/bytes/stream-output.js";
import type { Cloud } from "../src/cloud.js";
import { isCloud } from "../src/cloud.js";
import type { Difference } from "../src/diff.js";
import { fail, printable, quote } from "../src/errors.js";
import { outputFormat } from "../src/io/tell-format.js";
import type { CheckResult } from "../src/jobs/check.js";
import type { CloudFilesOptions } from "../src/jobs/cloud-folder.js";
import type { ConvertResult } from "../src/jobs/convert/plan.js";
import type { CloudDescription, RecordingDescription } from "../src/jobs/describe.js";
import { isFolderPath, resolveOutput } from "./destination.js";
import type { FileSource } from "./file-source.js";
import { identityAt, isDirectory, isStandardInput, isStandardOutput } from "./identity.js";
import { withMsgFolders } from "./msg-path.js";
import type { Path } from "./paths.js";
import { pathOf, resolveRecording } from "./paths.js";
import { withThreads } from "./threads.js";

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
  const lists: (Input | FolderInput)[][] = [];
  for (const each of [input].flat()) {
    const files = await cloudFilesIn(each as FolderInput | Path, options);
    refuseOneOf(files, pathOf(output));
    lists.push(files.length > 0 ? files : [await resolveRecording(each, options.signal)]);
  }
  const inputs = lists.flat();
  if (options.to === undefined) suggestFolder(pathOf(output), options);
  const destination = await resolveOutput(output, inputs, options);
  // Loaded here, so that the other commands start sooner.
  const converting = await import("../src/jobs/convert/convert.js");
  return converting.convert(api.codecsOf(options), inputs, destination, await withMsgFolders(withThreads(options)));
}

// The user never named that file as an input. On a second run it is the first run's output, and would count twice.
function refuseOneOf(files: readonly FileSource[], output: string | undefined): void {
  const older = files.length > 0 && output !== undefined && identityAt(output);
  if (!older || !files.some(({ identity }) => identity === older)) return;
  fail("bad-argument", `${printable(output)} is one of the files of a folder that is read; name an output outside it`);
}

/** Refuses an output that has no extension, or is a folder already, with the spelling that makes it one. */
function suggestFolder(path: string | undefined, options: ConvertOptions): void {
  if (path === undefined || path === "" || isFolderPath(path) || isStandardOutput(path)) return;
  if (/.\.[a-z]\w*$/i.test(basename(path)) && !isDirectory(path)) return;
  outputFormat(api.codecsOf(options), undefined, path, `; for a folder, write ${quote(`${path}/`)}`);
}

/** The cloud files of a folder, as `convert` reads them. There are none where it is a recording, holds one file, or is no folder. */
export async function cloudFilesIn(folder: FolderInput | Path, options: CloudFilesOptions = {}): Promise<Source[]> {
  const path = pathOf(folder);
  if (path === undefined)
    return isFolder(folder as FolderInput) ? api.cloudFilesIn(folder as FolderInput, options) : [];
  if (isStandardInput(path) || !isDirectory(path)) return [];
  return (await import("./cloud-folder.js")).cloudFilesAt(path, options);
}

/** What `pointfield info` prints: the fields and shape of a cloud, or the topics and times of a recording. */
export async function describe(
  input: Input | FolderInput | Path,
  options?: DescribeOptions,
): Promise<CloudDescription | RecordingDescription> {
  return api.describe(await resolveRecording(input, options?.signal), await withMsgFolders(withThreads(options)));
}

/** The first difference between two clouds in any formats, if there is one. */
export async function diff(
  a: Cloud | Input | FolderInput | Path,
  b: Cloud | Input | FolderInput | Path,
  options?: DiffFilesOptions,
): Promise<Difference | undefined> {
  return api.diff(
    await resolve(a, options?.signal),
    await resolve(b, options?.signal),
    await withMsgFolders(withThreads(options)),
  );
}

/** Reads all of a cloud or a recording, and lists what is broken and what will trouble other tools. */
export async function check(input: Cloud | Input | FolderInput | Path, options?: CheckOptions): Promise<CheckResult> {
  return api.check(await resolve(input, options?.signal), await withMsgFolders(withThreads(options)));
}
