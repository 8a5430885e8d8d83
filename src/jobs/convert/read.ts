import { onlyFile } from "../../bytes/folder.js";
import { placeOf } from "../../codec/container.js";
import type { CloudFormat, Codecs, Format, RecordingFormat } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { Encoding } from "../../codec/options.js";
import type { Origin } from "../../codec/origin.js";
import { counted, fail } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { openStream, streamOf } from "../../io/cloud/stream.js";
import { sizeOfRange } from "../../io/recording/index-range.js";
import { openContainer } from "../../io/recording/open.js";
import type { ContainerRecording } from "../../io/recording/recording.js";
import type { MessageSelection } from "../../io/recording/select.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import type { Topic } from "../../io/recording/topics.js";
import { warnOfIdleExclusions } from "../../io/recording/topics.js";
import type { ResolvedFrameOptions } from "../../ros/frames/options.js";
import { movesClouds, resolveFrameOptions } from "../../ros/frames/options.js";
import type { Trajectory } from "../../ros/frames/trajectory.js";
import { isCompressedCloud, isPointCloud2 } from "../../ros/pointcloud2/channel.js";
import type { OnRounded } from "../../transform.js";
import type { JobInput } from "./inputs.js";
import { checkCodecOptions, isRecording } from "./inputs.js";
import { moveStream } from "./move-stream.js";
import type { CloudReadingOptions } from "./options.js";

/** Which clouds a job reads, with every option resolved. */
export interface ReadPlan {
  readonly inputs: readonly PlannedInput[];
  readonly selection: MessageSelection;
  readonly move: ResolvedFrameOptions;
  /** Of cloud files that store none. */
  readonly frameId: string | undefined;
}

/** An input, with what is read from it. */
export interface PlannedInput extends JobInput {
  /** Its place among the job's inputs, from 0. */
  readonly position: number;
  /** What tells its points from those of the other inputs in a table. */
  readonly origin: Origin;
  /** The topics whose clouds are read. A cloud file has none. */
  readonly topics: readonly Pick<Topic, "topic" | "type" | "count">[];
  /** Whether it is a cloud file that falls to another shard. */
  readonly isLeftOut: boolean;
  readonly open?: () => Promise<ContainerRecording>;
  /** The split recording that it is a part of. */
  readonly whole?: () => Promise<ContainerRecording>;
  /** A cloud file's share of poses that have no times. */
  readonly trajectory?: Trajectory;
}

/** Later recordings are opened anew in their turn, so that memory does not grow with the number of inputs. */
const KEPT_OPEN = 16;

/** Opens the recordings, settles their topics, and checks the options of formats and sensors. No cloud is read. */
export async function planReading(
  codecs: Codecs,
  inputs: readonly JobInput[],
  options: CloudReadingOptions,
  output?: Format,
): Promise<ReadPlan> {
  const selection = pickOptions(options, SELECTION_OPTIONS);
  const move = await resolveFrameOptions(options);
  const ofMessages = inputs.some(isRecording) && { topic: undefined, index: undefined };
  const planned: PlannedInput[] = [];
  const files = inputs.filter((input) => !isRecording(input)).length;
  let filesSeen = 0;
  for (const [position, input] of inputs.entries()) {
    const origin = { ...(inputs.length > 1 && { file: input.place }), ...ofMessages };
    const contents = isRecording(input) ? await planRecording(codecs, input, selection, position) : { topics: [] };
    const isLeftOut = !isRecording(input) && !isInShard(filesSeen++, files, selection.shard);
    planned.push({ ...input, position, origin, isLeftOut, ...contents });
  }
  const cloudTopics = planned.flatMap(({ topics }) => topics);
  checkCodecOptions(codecs, options, inputs, cloudTopics, output);
  const placed = movesClouds(move) ? await (await import("./share-poses.js")).sharePoses(planned, move) : planned;
  return { inputs: placed, selection, move, frameId: options.frameId };
}

// Like a topic's messages, cloud files are divided into consecutive parts.
function isInShard(place: number, total: number, shard: MessageSelection["shard"]): boolean {
  return shard === undefined || Math.floor((place * shard.count) / total) === shard.index;
}

async function planRecording(
  { sensors }: Codecs,
  { format, source, options, opened }: JobInput & { format: RecordingFormat },
  selection: MessageSelection,
  position: number,
): Promise<Pick<PlannedInput, "topics" | "open">> {
  const bySweeps = (stored: ContainerRecording): Promise<ContainerRecording> =>
    stored.bySweeps(stored.cloudTopics(selection.topic, selection.exclude, options));
  const stored = opened ?? (await openContainer(sensors, format, source, options));
  warnOfIdleExclusions(stored.topics, selection.exclude, options.onWarning);
  const recording = await bySweeps(stored);
  const topics = recording
    .cloudTopics(selection.topic, selection.exclude, options)
    .map(({ topic, type, count }) => ({ topic, type, count }));
  // What opening warns of has been said.
  const quietly = { ...options, onWarning: undefined };
  const open =
    position < KEPT_OPEN ? constant(recording) : () => openContainer(sensors, format, source, quietly).then(bySweeps);
  return { topics, open };
}

// A closure made in place would keep the recording alive for its sibling too.
function constant<T>(value: T): () => Promise<T> {
  return async () => value;
}

/** One of the clouds that a job reads. */
export interface InputCloud {
  readonly input: PlannedInput;
  readonly stream: CloudStream;
  /** A cloud file's. */
  readonly encoding?: Encoding;
  readonly naming: CloudFormat["naming"];
  /** Whether it was decoded from another message than a PointCloud2, plain or compressed. */
  readonly isFromSensor?: boolean;
  /** Where it comes from, for errors. */
  readonly place: string;
  /** Its file, where there are several, and its message. */
  readonly origin: Origin;
}

/** The cloud of each cloud file, and the selected clouds of each recording, in the frame that is asked for. */
export async function* readInputClouds(plan: ReadPlan, onRounded?: OnRounded): AsyncGenerator<InputCloud> {
  for (const input of plan.inputs) {
    const { source, format, options, place, origin, trajectory = plan.move.trajectory } = input;
    if (format.kind === "cloud" && !input.isLeftOut) {
      const file = await openStream(format, onlyFile(source), options);
      const move = { ...plan.move, trajectory, frameId: plan.frameId, onWarning: options.onWarning };
      const stream = await moveStream(file, place, move, onRounded ?? (() => {}));
      if (stream) yield { input, stream, encoding: file.encoding, naming: format.naming, place, origin };
    }
    const query = { ...options, ...plan.selection, ...plan.move };
    const clouds = (await input.open?.())?.recordedClouds(query, onRounded, await input.whole?.());
    for await (const { cloud, message } of clouds ?? []) {
      const own = { ...origin, topic: message.topic, index: message.index };
      const isFromSensor = !isPointCloud2(message.channel) && !isCompressedCloud(message.channel);
      yield { input, stream: streamOf(cloud), naming: "ros", isFromSensor, place: placeOf(message), origin: own };
    }
  }
}

/** Two clouds of a topic show whether their stamps differ, and whether there are several. */
const SAMPLED_CLOUDS = 2;

/** The clouds that a dry run looks at: each file's, and the first few of each topic. */
export async function* sampleInputClouds(plan: ReadPlan): AsyncGenerator<InputCloud> {
  for (const input of plan.inputs) {
    for (const topic of isRecording(input) ? new Set(input.topics.map((each) => each.topic)) : [undefined]) {
      let seen = 0;
      for await (const cloud of readInputClouds(
        { ...plan, inputs: [input], selection: { ...plan.selection, topic } },
        () => {},
      )) {
        yield cloud;
        if (++seen === SAMPLED_CLOUDS) break;
      }
    }
  }
}

/** How many messages an input has on a topic. */
export function countOf({ topics }: PlannedInput, topic: string | undefined): number {
  return topics.reduce((sum, each) => sum + (each.topic === topic ? each.count : 0), 0);
}

/** The one cloud that there is, or an error that says how to choose. `ways` are those beside `index`. */
export async function onlyCloud(clouds: AsyncIterable<InputCloud>, inputs: number, ways?: string): Promise<InputCloud> {
  let only: InputCloud | undefined;
  for await (const cloud of clouds) {
    if (only) failSeveral(cloud, inputs, ways);
    only = cloud;
  }
  return only ?? fail("not-found", "no cloud lies within the selection");
}

function failSeveral({ input, origin }: InputCloud, inputs: number, ways: string | undefined): never {
  if (inputs > 1) fail("bad-argument", `there are ${inputs} inputs for one cloud: ${ways}`);
  const count = countOf(input, origin.topic);
  const choices = `choose an \`index\` from 0 to ${count - 1}${ways ? `, ${ways}` : ""}`;
  return fail("bad-argument", `the topic has ${counted(count, "cloud")}: ${choices}`);
}

/** Whether a selection is empty only because its messages went to the other shards. Saving nothing is then no error. */
export async function isEmptyShard(recording: ContainerRecording, selection: MessageSelection): Promise<boolean> {
  const selectsNone = async (given: MessageSelection): Promise<boolean> =>
    [...(await recording.selectedRanges(given)).values()].every((range) => sizeOfRange(range) === 0);
  return (
    selection.shard !== undefined &&
    (await selectsNone(selection)) &&
    !(await selectsNone({ ...selection, shard: undefined }))
  );
}
