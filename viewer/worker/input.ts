import {
  type FolderInput,
  type FrameOptions,
  type Input,
  type OpenOptions,
  PointfieldError,
  type Source,
} from "../../index.js";
import type { Served, Target } from "../protocol.js";

/** The options for reading one input, in every way. */
export type ReadingOptions = OpenOptions & FrameOptions;

/** Unlike a plain `URL`, this has the file's own name for messages, and passes on the server's reason for a failure. */
function servedSource({ name, size, address }: Served["files"][number], base: string): Source {
  async function read(offset: number, length: number): Promise<Uint8Array> {
    let reason: string;
    try {
      const headers = { Range: `bytes=${offset}-${offset + length - 1}` };
      const response = await fetch(new URL(address, base), { headers });
      if (response.ok) return new Uint8Array(await response.arrayBuffer());
      reason = await response.text();
    } catch {
      reason = "the server does not answer; is pointfield view still running?";
    }
    throw new PointfieldError("io", reason);
  }
  return { name, size, read };
}

/** A target as the library takes it. The command's flags apply only to the command's file. */
export function inputOf(target: Target): { input: Input | FolderInput; size: number; options: ReadingOptions } {
  const sizeOf = (files: { size: number }[]): number => files.reduce((sum, file) => sum + file.size, 0);
  if ("files" in target) {
    return { input: target.files.length === 1 ? target.files[0] : target, size: sizeOf(target.files), options: {} };
  }
  const { name, isFolder, options } = target.served;
  const { topic: _, urdf, trajectory, msgPath, ...rest } = options;
  const sourcesOf = (folder: Pick<Served, "files">): Source[] =>
    folder.files.map((file) => servedSource(file, target.base));
  const files = sourcesOf(target.served);
  const definitions = msgPath?.map((folder) => ({ name: folder.name, files: sourcesOf(folder) }));
  return {
    input: isFolder ? { name, files } : files[0],
    size: sizeOf(files),
    options: {
      ...rest,
      urdf: urdf && Uint8Array.from(urdf),
      trajectory: trajectory && Uint8Array.from(trajectory),
      msgPath: definitions,
    },
  };
}
