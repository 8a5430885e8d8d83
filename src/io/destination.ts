import type { FolderSink, Sink } from "../bytes/sink.js";
import { checkSink, isFolderSink } from "../bytes/sink.js";
import { fail } from "../errors.js";

/** Where a job's output goes. Nothing there is touched before `use`, so a job can be planned and refused first. */
export interface Destination {
  readonly name?: string;
  readonly isFolder: boolean;
  use<T>(write: (output: Sink | FolderSink) => Promise<T>): Promise<T>;
}

/** A sink or folder as a destination. */
export function destinationOf(output: Sink | FolderSink): Destination {
  if (!output) fail("bad-argument", "there is no output");
  const isFolder = isFolderSink(output);
  return { name: output.name, isFolder, use: (write) => write(isFolder ? output : checkSink(output)) };
}
