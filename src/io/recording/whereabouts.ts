import type { Whereabouts } from "../../ros/frames/move.js";
import type { ResolvedFrameOptions } from "../../ros/frames/options.js";
import { atSweeps, type FramedPoses } from "../../ros/frames/poses.js";
import type { TransformTree } from "../../ros/frames/tree.js";
import { poseTopicNamed, readPoses } from "./pose-topic.js";
import type { ContainerRecording, Query } from "./recording.js";

type Options = Query & ResolvedFrameOptions;

/** What a recording tells of its frames. Each part takes a pass over it, and so is kept for the next query. */
export class RecordedWhereabouts {
  readonly #recording: ContainerRecording;
  readonly #trees = new Map<string, TransformTree>();
  readonly #poses = new Map<string, FramedPoses>();
  readonly #stamps = new Map<string, (bigint | undefined)[]>();

  constructor(recording: ContainerRecording) {
    this.#recording = recording;
  }

  /** For the clouds of a topic. `decoding` is what their sensors take. */
  async of(topic: string, options: Options, decoding: object): Promise<Whereabouts> {
    const recording = this.#recording;
    const { signal, limits, skipDamaged, onWarning, tfTopic, poseTopic, trajectory } = options;
    const quietly = { signal, limits, skipDamaged, onWarning, onProgress: () => {} };
    const poseSource = poseTopic === undefined ? undefined : poseTopicNamed(recording.topics, poseTopic);
    const recorded = await kept(this.#trees, [tfTopic, skipDamaged], () =>
      recording.readTransforms({ ...quietly, topic: tfTopic }, "tfTopic"),
    );
    if (poseSource !== undefined) {
      const read = (): Promise<FramedPoses> =>
        readPoses(recording.rawMessages({ ...quietly, topic: poseSource }), quietly);
      return { recorded, poses: await kept(this.#poses, [poseSource, skipDamaged], read) };
    }
    if (!trajectory || trajectory.stamps) return { recorded, poses: trajectory };
    const stamps = await kept(this.#stamps, [topic, skipDamaged], async () => {
      const found: (bigint | undefined)[] = [];
      // What decoding warns of is said when the clouds themselves are read.
      const clouds = recording.recordedClouds({ ...decoding, ...quietly, topic, onWarning: () => {} });
      for await (const { cloud } of clouds) found.push(cloud.stamp);
      return found;
    });
    return { recorded, poses: atSweeps(trajectory, stamps) };
  }
}

async function kept<T>(known: Map<string, T>, parts: unknown[], read: () => Promise<T>): Promise<T> {
  const key = JSON.stringify(parts);
  const value = known.get(key) ?? (await read());
  known.set(key, value);
  return value;
}
