import { inputFormat } from "../../formats/built-in.js";
import {
  type CloudFile,
  convert,
  type FolderInput,
  type Input,
  openCloud,
  openRecording,
  type Recording,
} from "../../index.js";
import { onlyFile, sourceOrFolderOf } from "../../src/bytes/folder.js";
import type { Methods, Opened, Place } from "../protocol.js";
import { blobSink } from "./blob-sink.js";
import type { Options } from "./input.js";
import { type Thinned, thin } from "./thin.js";

/** A cloud file or a recording, behind one face. */
export interface Reader extends Omit<Opened, "size">, Pick<Methods, "save"> {
  read(place: Place): Promise<Thinned>;
}

async function openEither(input: Input | FolderInput, options: Options): Promise<Recording | CloudFile> {
  const source = await sourceOrFolderOf(input);
  const { kind } = await inputFormat(options.format, source);
  return kind === "recording" ? openRecording(source, options) : openCloud(onlyFile(source), options);
}

/** Opens an input. Only the cloud that was read last stays in memory, for colouring it anew. */
export async function openReader(input: Input | FolderInput, options: Options): Promise<Reader> {
  const file = await openEither(input, options);
  let last: (Place & { thinned: Thinned }) | undefined;

  async function load(place: Place): Promise<Thinned> {
    if ("batches" in file) return thin(file.header, file.batches());
    const cloud = await file.cloud({ ...options, ...place });
    const { data: _, ...header } = cloud;
    return thin(header, [cloud]);
  }

  return {
    format: file.format,
    topics: "topics" in file ? file.topics.map(({ channels: _, ...topic }) => topic) : undefined,
    async read(place) {
      if (!last || last.topic !== place.topic || last.index !== place.index) {
        last = { ...place, thinned: await load(place) };
      }
      return last.thinned;
    },
    // From the input and not from what is drawn, so that every point is saved just as the command would.
    async save(place, to) {
      const sink = blobSink();
      const { losses } = await convert(input, sink, { ...options, ...place, from: options.format, to });
      return { file: sink.blob(), losses: losses.map((loss) => loss.message) };
    },
  };
}
