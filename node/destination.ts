import { dirname, join, sep } from "node:path";
import { codecsOf } from "../formats/api.js";
import type { Folder, FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import type { StreamOutput } from "../src/bytes/stream-output.js";
import { isStreamOutput, streamSink } from "../src/bytes/stream-output.js";
import type { WriterOptions } from "../src/codec/container.js";
import type { CodecOptions } from "../src/codec/custom-codecs.js";
import type { Format } from "../src/codec/format.js";
import { fail } from "../src/errors.js";
import type { Destination, PartsFolder } from "../src/io/destination.js";
import { destinationOf } from "../src/io/destination.js";
import { formatNamed } from "../src/io/tell-format.js";
import { writeSafely } from "./file-sink.js";
import { folderSink, recordingFolderSink } from "./folder-sink.js";
import type { GuardOptions } from "./guard.js";
import { Guard } from "./guard.js";
import { identityAt, isStandardOutput } from "./identity.js";
import type { Path } from "./paths.js";
import { pathOf } from "./paths.js";
import { spool } from "./spool.js";

/** What decides how a job's output is written. */
export interface DestinationOptions extends GuardOptions, CodecOptions, Pick<WriterOptions, "shard"> {
  /** The name of the output's format, if one was given. */
  to?: string;
  merge?: boolean;
}

/** Anything that a job can write to in Node. */
export type NodeOutput = Sink | StreamOutput | FolderSink | Path;

/**
 * Where an output goes: standard output, a folder if the path ends in `/` or the format is one, or else a file.
 * Nothing is written yet, and what would destroy one of `inputs` is refused.
 */
export async function resolveOutput(
  output: NodeOutput,
  inputs: readonly (Input | FolderInput)[],
  options: DestinationOptions,
  guard = new Guard(inputs, options),
): Promise<Destination> {
  const path = pathOf(output);
  if (isStreamOutput(output)) return destinationOf(streamSink(output, options.signal, spool));
  if (path === undefined) return destinationOf(output as Sink | FolderSink);
  if (isStandardOutput(path)) {
    if (guard.isInput(identityAt(1))) fail("bad-argument", "standard output goes to a file that is also an input");
    return destinationOf(streamSink(process.stdout, options.signal, spool, path));
  }
  const to = options.to === undefined ? undefined : formatNamed(codecsOf(options), options.to);
  const writer = to?.kind === "recording" ? to.writer : undefined;
  const partsIn = (folder: string, use: PartsFolder["use"]) => async () =>
    (await import("./parts-folder.js")).partsFolder(path, folder, guard, use);
  // Each part is an output like any other, and a whole recording even in a shard.
  const asOutputsIn = (folder: string): Destination["parts"] =>
    partsIn(folder, async (name, write) =>
      (await resolveOutput(join(folder, name), [], { ...options, shard: undefined }, guard)).use(write),
    );
  if (writer?.writesFolder) {
    const findOlder = async (folder: Folder): Promise<string[]> =>
      writer.findOlder?.(folder, options.shard, guard.hasInput(path)) ?? [];
    return {
      name: path,
      isFolder: true,
      use: async (write) => write(await recordingFolderSink(path, findOlder, guard, options)),
      parts: asOutputsIn(path),
    };
  }
  if (isFolderPath(path)) {
    const folder = folderSink(path, (file) => guard.replacing(file));
    return { ...destinationOf(folder), inputsByName: guard.inputsByName(path), parts: partsIn(path, folder.writeFile) };
  }
  guard.refuseInsideInput(path);
  const doubt = (await mayBeAnInput(path, inputs, to, guard, options)) ? "is named like one more input" : undefined;
  return {
    name: path,
    isFolder: false,
    use: (write) => writeSafely(path, write, guard.replacing(path, doubt)),
    parts: asOutputsIn(dirname(path)),
  };
}

/** Whether a path is spelled as a folder's. */
export function isFolderPath(path: string | undefined): boolean {
  return path !== undefined && (path.endsWith("/") || path.endsWith(sep));
}

async function mayBeAnInput(
  path: string,
  inputs: readonly (Input | FolderInput)[],
  to: Format | undefined,
  guard: Guard,
  { overwrite, merge = false }: DestinationOptions,
): Promise<boolean> {
  const paths = inputs.flatMap((input) => (Object(input) as { name?: string }).name ?? []);
  const older = identityAt(path);
  if (older === undefined || paths.length === 0 || overwrite || guard.isInput(older)) return false;
  const { continuesSeries, refuseOtherFormat } = await import("./forgotten-output.js");
  // A user's format may take over the extension and the mark of a built-in one.
  const known = to?.isCustom ? undefined : to;
  if (known) await refuseOtherFormat(path, known);
  return continuesSeries(path, paths, known, merge);
}
