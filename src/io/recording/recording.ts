import type { Cloud } from "../../cloud.js";
import { checkOptionNames, checkOptionUse } from "../../codec/check-options.js";
import { DAMAGE_OPTIONS, JOB_OPTIONS, sensorsOptions } from "../../codec/common-options.js";
import { type Channel, type Container, joinContainers, type RawMessage } from "../../codec/container.js";
import type { OptionSpecs, SpecsOf } from "../../codec/option-spec.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { JobOptions, RecordingOptions } from "../../codec/options.js";
import type { Sensor, Surroundings } from "../../codec/sensor.js";
import { fail, located, printable } from "../../errors.js";
import type { Whereabouts } from "../../ros/frames/move.js";
import {
  FRAME_OPTIONS,
  type FrameOptions,
  movesClouds,
  type ResolvedFrameOptions,
  resolveFrameOptions,
} from "../../ros/frames/options.js";
import type { TransformTree } from "../../ros/frames/tree.js";
import type { OnRounded } from "../../transform.js";
import { ChunkIndex } from "./chunk-index.js";
import type { CloudReader } from "./clouds.js";
import { cloudDecoder, movingTo } from "./clouds.js";
import type { IndexRange } from "./index-range.js";
import { eachMessage, type MessageRuns, mergeChunks } from "./merge.js";
import { decodeMessages, type Message } from "./messages.js";
import { chunkReader } from "./read-chunk.js";
import type { MessageSelection } from "./select.js";
import { resolveSelection, SELECTION_OPTIONS } from "./select.js";
import { asStored, findSweeps, withSweepChunks } from "./sweeps.js";
import { isPattern } from "./topic-patterns.js";
import {
  findCloudTopics,
  findTopics,
  listTopics,
  sensorOf,
  sensorsOf,
  type Topic,
  warnOfIdleExclusions,
} from "./topics.js";
import type { RecordedWhereabouts } from "./whereabouts.js";

/** A selection of messages, and options that replace those which the recording was opened with. */
export interface Query extends MessageSelection, JobOptions, Pick<RecordingOptions, "skipDamaged"> {}

/** A query for transforms. They are always read from start to end. */
export type TransformQuery = Omit<Query, Exclude<keyof MessageSelection, "topic">>;

/** The options of a query for messages. */
const QUERY_OPTIONS: SpecsOf<Query> = { ...SELECTION_OPTIONS, ...DAMAGE_OPTIONS, ...JOB_OPTIONS };

const TRANSFORM_QUERY_OPTIONS: SpecsOf<TransformQuery> = { topic: {}, ...DAMAGE_OPTIONS, ...JOB_OPTIONS };

const KEPT_INDEXES = 16;

/** A recording over any container. The public `Recording` describes its members. */
export class ContainerRecording {
  readonly format: string;
  topics: readonly Topic[];
  readonly start: bigint | undefined;
  readonly end: bigint | undefined;
  readonly #sensors: readonly Sensor[];
  readonly #container: Container;
  readonly #name: string | undefined;
  readonly #options: RecordingOptions;
  /** Kept so that asking for one cloud after another reads the transforms once. */
  #whereabouts: RecordedWhereabouts | undefined;
  /** Those of the sets of topics that were asked for last, so that a lookup does not grow with the recording. */
  readonly #indexes = new Map<string, ChunkIndex>();
  /** The first message of each topic whose sensor judges by it. */
  #firsts = new Map<Channel, RawMessage>();
  /** What `bySweeps` gave, by the topics' names. Finding sweeps is a pass over their messages. */
  readonly #sweepViews = new Map<string, ContainerRecording>();
  #isBySweeps = false;

  /** A recording whose topics are marked by their first message, where their type does not settle it. */
  static async of(
    sensors: readonly Sensor[],
    format: string,
    container: Container,
    name: string | undefined,
    options: RecordingOptions,
  ): Promise<ContainerRecording> {
    const recording = new ContainerRecording(sensors, format, container, name, options);
    const doubtful = recording.topics.filter(({ channels }) => sensorOf(channels[0], sensors)?.accepts);
    const verdicts = new Map<Topic, Partial<Topic>>(doubtful.map((topic) => [topic, { givesClouds: false }]));
    // Damage is reported when the caller reads those messages, not here.
    const quietly = { skipDamaged: true, onWarning: () => {}, onProgress: () => {} };
    const unseen = new Set(doubtful.filter(({ count }) => count > 0).map(({ topic }) => topic));
    function judge(first: RawMessage): void {
      const own = doubtful.find(({ channels }) => channels.includes(first.channel));
      const sensor = sensorOf(first.channel, sensors);
      const refusal = sensor?.whyRefused?.(first);
      if (own && sensor?.accepts?.(first)) verdicts.delete(own);
      else if (own && refusal) verdicts.set(own, { givesClouds: false, refusal });
      if (sensor?.isPicked) recording.#firsts.set(first.channel, { ...first, data: first.data.slice() });
      unseen.delete(first.topic);
    }
    const firsts = unseen.size > 0 ? recording.rawMessages({ topic: [...unseen], index: 0, ...quietly }) : [];
    for await (const first of firsts) judge(first);
    // Where the first message lies in a damaged chunk, the first that can be read stands in.
    for (const topic of unseen) {
      for await (const first of recording.rawMessages({ topic, ...quietly })) {
        judge(first);
        break;
      }
    }
    recording.topics = recording.topics.map((each) => ({ ...each, ...verdicts.get(each) }));
    return recording;
  }

  /** The parts of a split recording as one. */
  static async joining(parts: readonly ContainerRecording[]): Promise<ContainerRecording> {
    const [first] = parts;
    const container = joinContainers(parts.map((part) => part.#container));
    const whole = await ContainerRecording.of(first.#sensors, first.format, container, undefined, first.#options);
    whole.#isBySweeps = parts.some((part) => part.#isBySweeps);
    return whole;
  }

  private constructor(
    sensors: readonly Sensor[],
    format: string,
    container: Container,
    name: string | undefined,
    options: RecordingOptions,
  ) {
    this.format = format;
    this.topics = listTopics(container, sensors);
    for (const { start, end } of container.chunks) {
      if (this.start === undefined || start < this.start) this.start = start;
      if (this.end === undefined || end > this.end) this.end = end;
    }
    this.#sensors = sensors;
    this.#container = container;
    this.#name = name;
    this.#options = pickOptions(options, { ...JOB_OPTIONS, ...DAMAGE_OPTIONS, ...sensorsOptions(sensors) });
  }

  rawMessages(query: Query = {}): AsyncGenerator<RawMessage> {
    return eachMessage(this.#read(findTopics, this.#optionsFor(query, QUERY_OPTIONS)), this.#name);
  }

  messages<T>(query: Query = {}): AsyncGenerator<Message<T>> {
    const options = this.#optionsFor(query, QUERY_OPTIONS);
    const named = [query.topic ?? this.topics.map(({ topic }) => topic)].flat();
    const severalTopics = named.length > 1 || named.some(isPattern);
    const decoded = decodeMessages(this.#read(findTopics, options), this.#name, severalTopics, options);
    return decoded as AsyncGenerator<Message<T>>;
  }

  async *clouds(query: Query & FrameOptions = {}): AsyncGenerator<Cloud> {
    for await (const { cloud } of this.cloudMessages(query)) yield cloud;
  }

  async *cloudMessages(query: Query & FrameOptions = {}): AsyncGenerator<RawMessage & { cloud: Cloud }> {
    const offered = { ...FRAME_OPTIONS, ...sensorsOptions(this.#sensors) };
    const options = this.#optionsFor(query, { ...QUERY_OPTIONS, ...offered });
    const topics = this.cloudTopics(query.topic, query.exclude, options);
    const used = [FRAME_OPTIONS, sensorsOptions(sensorsOf(topics, this.#sensors))];
    checkOptionUse(options, offered, used, `on ${printable([...new Set(topics.map(({ type }) => type))].join(", "))}`);
    const clouds = this.recordedClouds({ ...(options as Query), ...(await resolveFrameOptions(options)) });
    for await (const { cloud, message } of clouds) yield { ...message, cloud };
  }

  async cloud(query: Query & FrameOptions = {}): Promise<Cloud> {
    for await (const cloud of this.clouds(query)) return cloud;
    return fail("not-found", "no cloud lies within the selection");
  }

  async transforms(query: TransformQuery = {}): Promise<TransformTree> {
    return this.readTransforms(this.#optionsFor(query, TRANSFORM_QUERY_OPTIONS), "topic").catch((error) => {
      throw located(error, this.#name);
    });
  }

  /** The topics that a query for clouds reads. */
  cloudTopics(
    names: MessageSelection["topic"],
    exclude?: MessageSelection["exclude"],
    options: RecordingOptions = {},
  ): Topic[] {
    try {
      const picked = names === undefined && this.pickedTopic(findTopics(this.topics, undefined, exclude), options);
      return picked ? [picked] : findCloudTopics(this.topics, names, exclude);
    } catch (error) {
      throw located(error, this.#name);
    }
  }

  /** The one among these topics that the options are meant for, as a calibration is for one unit. */
  pickedTopic(topics: readonly Topic[], options: RecordingOptions): Topic | undefined {
    const isPicked = (channel: Channel): boolean | undefined => {
      const first = this.#firsts.get(channel);
      return first && sensorOf(channel, this.#sensors)?.isPicked?.(first, { ...this.#options, ...options });
    };
    const picked = topics.filter(({ givesClouds, channels }) => givesClouds && channels.some(isPicked));
    return picked.length === 1 ? picked[0] : undefined;
  }

  /** The same recording, in which those of these topics that have a message for each packet have one for each sweep. */
  async bySweeps(topics: readonly Topic[], { signal }: JobOptions = this.#options): Promise<ContainerRecording> {
    const cut = topics.filter((topic) => topic.givesClouds && sensorOf(topic, this.#sensors)?.loadCutter);
    if (cut.length === 0 || this.#isBySweeps) return this;
    const key = JSON.stringify(cut.map(({ topic }) => topic));
    const known = this.#sweepViews.get(key);
    if (known) return known;
    // Damage is reported when the sweep that it lies in is read.
    const quietly = { onWarning: () => {}, onProgress: () => {} };
    const packets = this.rawMessages({ topic: cut.map(({ topic }) => topic), signal, skipDamaged: true, ...quietly });
    const container = withSweepChunks(this.#container, cut, await findSweeps(packets, cut, this.#sensors), (ranges) =>
      eachMessage(this.#runsIn(ranges, { skipDamaged: false, signal: undefined, ...quietly })),
    );
    const view = new ContainerRecording(this.#sensors, this.format, container, this.#name, this.#options);
    view.topics = view.topics.map((topic, i) => ({ ...topic, givesClouds: this.topics[i].givesClouds }));
    // Times that count from the start or the end mean the same in both.
    Object.assign(view, { start: this.start, end: this.end });
    view.#firsts = this.#firsts;
    view.#isBySweeps = true;
    this.#sweepViews.set(key, view);
    return view;
  }

  async countClouds(topic?: string): Promise<number> {
    const view = await this.bySweeps(this.cloudTopics(topic));
    return view.cloudTopics(topic).reduce((sum, { count }) => sum + count, 0);
  }

  /** The indices that a selection has in each of its topics. */
  async selectedRanges(selection: MessageSelection): Promise<Map<string, IndexRange>> {
    const index = this.#indexOf(findTopics, selection.topic, selection.exclude);
    // Damage is reported when those messages are read.
    const read = chunkReader(index.wanted, { ...this.#options, onWarning: undefined });
    return resolveSelection(index, selection, this.start ?? 0n, read).catch((error) => {
      throw located(error, this.#name);
    });
  }

  /** The messages that have these indices in their topics. */
  messagesIn(
    ranges: ReadonlyMap<string, IndexRange>,
    query: Omit<Query, keyof MessageSelection> = {},
  ): AsyncGenerator<RawMessage> {
    return eachMessage(this.#runsIn(ranges, query), this.#name);
  }

  #runsIn(ranges: ReadonlyMap<string, IndexRange>, query: Query): MessageRuns {
    const index = this.#indexOf(findTopics, [...ranges.keys()]);
    const options = { ...this.#options, ...query };
    return mergeChunks(index, ranges, chunkReader(index.wanted, options), options);
  }

  /** Clouds with their messages, for a query that has been checked. */
  async *recordedClouds(
    query: Query & ResolvedFrameOptions,
    onRounded?: OnRounded,
    whole?: ContainerRecording,
  ): AsyncGenerator<{ cloud: Cloud; message: RawMessage }> {
    const options = { ...this.#options, ...query };
    const topics = this.cloudTopics(query.topic, query.exclude, options);
    const view = await this.bySweeps(topics, options);
    const read = view.cloudReader(query, onRounded, whole);
    const runs = view.#read(findCloudTopics, { ...options, topic: query.topic ?? topics[0].topic });
    for await (const message of eachMessage(runs, this.#name)) {
      const cloud = await read(message);
      if (cloud) yield { cloud, message };
    }
  }

  /** Turns messages into clouds as a checked query asks. `onRounded` takes the place of a warning. Poses come from `whole`. */
  cloudReader(
    query: Query & ResolvedFrameOptions,
    onRounded?: OnRounded,
    whole: ContainerRecording = this,
  ): CloudReader {
    const options = { ...this.#options, ...query };
    const { signal, limits, skipDamaged, onWarning, float64 } = options;
    const quietly = { signal, limits, skipDamaged, onWarning, onProgress: () => {} };
    const surroundings: Surroundings = {
      channels: this.#container.channels,
      move: movesClouds(options) ? { float64 } : undefined,
      rawMessages: (selection) => asStored(eachMessage(this.#read(findTopics, { ...selection, ...quietly }))),
    };
    const decode = cloudDecoder(this.#sensors, options, surroundings);
    const whereabouts = async (topic: string): Promise<Whereabouts> => {
      const { RecordedWhereabouts } = await import("./whereabouts.js");
      whole.#whereabouts ??= new RecordedWhereabouts(whole);
      return whole.#whereabouts.of(topic, options, pickOptions(options, sensorsOptions(this.#sensors)));
    };
    const read = movesClouds(options) ? movingTo(decode, whereabouts, options, onRounded) : decode;
    return (message) =>
      read(message).catch((error) => {
        throw located(error, this.#name);
      });
  }

  /** The transforms, for a query that has been checked. `topicOption` is what the caller chooses their topics with. */
  async readTransforms(options: TransformQuery, topicOption: "topic" | "tfTopic"): Promise<TransformTree> {
    const { readTransforms, transformTopics } = await import("./transforms.js");
    const runs = this.#read(findTopics, { ...options, topic: transformTopics(this.topics, options.topic) });
    return readTransforms(eachMessage(runs), topicOption, options.topic !== undefined, options);
  }

  /** What a query offers, over the options that the recording was opened with. */
  #optionsFor<Given extends Query>(query: Given, offered: OptionSpecs): Given {
    // A bare topic or index would select nothing in particular, and so give the wrong messages.
    if (typeof query !== "object" || Array.isArray(query)) {
      fail("bad-argument", 'a query is an object, as in { topic: "/points", index: 0 }');
    }
    checkOptionNames({ ...query, onWarning: query.onWarning ?? this.#options.onWarning }, offered);
    const options = { ...this.#options, ...pickOptions(query, offered) } as Given;
    warnOfIdleExclusions(this.topics, options.exclude, options.onWarning);
    return options;
  }

  #indexOf(
    find: typeof findTopics,
    names: MessageSelection["topic"],
    exclude?: MessageSelection["exclude"],
  ): ChunkIndex {
    const topics = find(this.topics, names, exclude);
    const key = JSON.stringify(topics.map(({ topic, type }) => [topic, type]));
    const index =
      this.#indexes.get(key) ??
      new ChunkIndex(this.#container.chunks, new Set(topics.flatMap((topic) => topic.channels)));
    this.#indexes.delete(key);
    this.#indexes.set(key, index);
    if (this.#indexes.size > KEPT_INDEXES) this.#indexes.delete([...this.#indexes.keys()][0]);
    return index;
  }

  async *#read(find: typeof findTopics, options: Query): MessageRuns {
    const index = this.#indexOf(find, options.topic, options.exclude);
    const read = chunkReader(index.wanted, options);
    yield* mergeChunks(index, await resolveSelection(index, options, this.start ?? 0n, read), read, options);
  }
}
