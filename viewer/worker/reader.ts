import { convert, type FolderInput, type Input, open, type Recording } from "../../index.js";
import type { Methods, Opened, Place } from "../protocol.js";
import { blobSink } from "./blob-sink.js";
import type { ReadingOptions } from "./input.js";
import { type Thinned, thin } from "./thin.js";

/** A cloud file or a recording, behind one face. */
export interface InputReader extends Omit<Opened, "size">, Pick<Methods, "save"> {
  read(place: Place): Promise<Thinned>;
}

/** Opens an input. Only the cloud that was read last stays in memory, for colouring it anew. */
export async function openReader(input: Input | FolderInput, options: ReadingOptions): Promise<InputReader> {
  const { frame, urdf, tfTopic, float64, poseTopic, trajectory, poseFrame, skipUnposed, ...rest } = options;
  const { deskew, timeField, timeUnit, ...opening } = rest;
  const moving = { frame, urdf, tfTopic, float64, poseTopic, trajectory, poseFrame, skipUnposed };
  const { format: from, ...converting } = options;
  const file = await open(input, opening);
  let last: (Place & { thinned: Thinned }) | undefined;

  async function load(place: Place): Promise<Thinned> {
    if (file.kind === "cloud") return thin(file.header, file.batches());
    const cloud = await file.cloud({ ...moving, deskew, timeField, timeUnit, ...place });
    const { data: _, ...header } = cloud;
    return thin(header, [cloud]);
  }

  return {
    format: file.format,
    topics: file.kind === "recording" ? await topicsOf(file) : undefined,
    async read(place) {
      if (!last || last.topic !== place.topic || last.index !== place.index) {
        last = { ...place, thinned: await load(place) };
      }
      return last.thinned;
    },
    // From the input and not from what is drawn, so that every point is saved just as the command would.
    async save(place, to) {
      const sink = blobSink();
      const { losses } = await convert(input, sink, { ...converting, ...place, from, to });
      return { file: sink.blob(), losses: losses.map((loss) => loss.message) };
    },
  };
}

// The timeline steps through clouds, which are fewer than the messages where each of those is one packet.
async function topicsOf(recording: Recording): Promise<NonNullable<Opened["topics"]>> {
  const topics = [];
  for (const { channels: _, ...each } of recording.topics) {
    const isAlone = recording.topics.every(({ topic, type }) => topic !== each.topic || type === each.type);
    topics.push(each.givesClouds && isAlone ? { ...each, count: await recording.countClouds(each.topic) } : each);
  }
  return topics;
}
