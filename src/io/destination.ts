import type { FolderSink, Sink } from "../bytes/sink.js";
import { checkSink, isFolderSink } from "../bytes/sink.js";
import type { StreamOutput } from "../bytes/stream-output.js";
import { isStreamOutput, streamSink } from "../bytes/stream-output.js";
import { fail } from "../errors.js";

/** Where a job's output goes. Nothing there is touched before `use`, so a job can be planned and refused first. */
export interface Destination {
  readonly name?: string;
  readonly isFolder: boolean;
  /** The inputs of the job that lie in this folder: for a file's name in lower case, their places among the inputs. */
  readonly inputsByName?: ReadonlyMap<string, readonly number[]>;
  use<T>(write: (output: Sink | FolderSink) => Promise<T>): Promise<T>;
  /** For a path: where its parts go if it is split, which is into a folder or beside a file. */
  parts?(): Promise<PartsFolder>;
}

/** The folder that gets the parts of a split recording. */
export interface PartsFolder {
  /** What it holds already. */
  readonly names: readonly string[];
  /** Whether one of those is an input of the job, or holds one. */
  isInput(name: string): boolean;
  pathOf(name: string): string;
  use<T>(name: string, write: (output: Sink | FolderSink) => Promise<T>): Promise<T>;
}

/** A sink, stream or folder as a destination. */
export function destinationOf(given: Sink | StreamOutput | FolderSink, signal?: AbortSignal): Destination {
  if (!given) fail("bad-argument", "there is no output");
  const output = isStreamOutput(given) ? streamSink(given, signal) : given;
  const isFolder = isFolderSink(output);
  return { name: output.name, isFolder, use: (write) => write(isFolder ? output : checkSink(output)) };
}
