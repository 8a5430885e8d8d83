import { inputFormat } from "../../../formats/built-in.js";
import { cloudSourceOf } from "../../../formats/sensors/list.js";
import type { SensorOptions } from "../../../formats/sensors/options.js";
import { type Folder, type FolderInput, isFolder, onlyFile, sourceOrFolderOf } from "../../bytes/folder.js";
import type { Input, Source } from "../../bytes/source.js";
import type { Cloud } from "../../cloud.js";
import type { Container } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import type { JobOptions, RecordingOptions } from "../../codec/options.js";
import type { Surroundings } from "../../codec/sensor.js";
import { checkAborted, fail, located, locating } from "../../errors.js";
import { checkFrameOptions, type FrameOptions } from "../../ros/frames/options.js";
import type { TransformTree } from "../../ros/frames/tree.js";
import type { OnRounded } from "../../transform.js";
import { decodeClouds, moveClouds, type RecordedCloud } from "./clouds.js";
import { mergeChunks, type RawMessage } from "./merge.js";
import { decodeMessages, type Message } from "./messages.js";
import { chunkReader } from "./read-chunk.js";
import { resolveSelection, type Selection } from "./select.js";
import { findCloudTopics, findTopics, listTopics, type Topic } from "./topics.js";

/** A selection of messages, and options that replace those which the recording was opened with. */
export interface Query extends Selection, JobOptions, Pick<RecordingOptions, "skipDamaged"> {}

/** A query for clouds. */
export interface CloudQuery extends Query, SensorOptions, FrameOptions {}

/** A query for transforms. They are always read from start to end. */
export type TransformQuery = Omit<Query, Exclude<keyof Selection, "topic">>;

/** An open recording. It holds no file handle, so there is nothing to close. Messages come in log-time order. */
export interface Recording {
  readonly format: string;
  readonly topics: readonly Topic[];
  /** The first log time, in nanoseconds since the epoch. Undefined where there are no messages. */
  readonly start: bigint | undefined;
  /** The last log time. */
  readonly end: bigint | undefined;
  /** Messages as they are stored. Without `topic`, those of all topics. */
  rawMessages(query?: Query): AsyncIterable<RawMessage>;
  /** Decoded messages. Among several topics, one that cannot be decoded is left out with a warning. */
  messages<T = unknown>(query?: Query): AsyncIterable<Message<T>>;
  /** The clouds of a topic. `topic` may be left out where only one gives clouds. */
  clouds(query?: CloudQuery): AsyncIterable<Cloud>;
  /** The first cloud that a query selects, as in `{ topic, index }`. Chunks that cannot hold it are not read. */
  cloud(query?: CloudQuery): Promise<Cloud>;
  /** The transforms of `topic`, or else of `tf` and `tf_static` in every namespace. */
  transforms(query?: TransformQuery): Promise<TransformTree>;
}

/** A recording over any container. */
export class ContainerRecording implements Recording {
  readonly format: string;
  topics: readonly Topic[];
  readonly start: bigint | undefined;
  readonly end: bigint | undefined;
  readonly #container: Container;
  readonly #name: string | undefined;
  readonly #options: RecordingOptions;
  /** Kept so that asking for one cloud after another reads the transforms once. */
  readonly #trees = new Map<string, TransformTree>();

  /** A recording whose topics are marked by their first message, where their type does not settle it. */
  static async of(
    format: string,
    container: Container,
    name: string | undefined,
    options: RecordingOptions,
  ): Promise<ContainerRecording> {
    const recording = new ContainerRecording(format, container, name, options);
    const doubtful = recording.topics.filter(({ channels }) => cloudSourceOf(channels[0])?.accepts);
    const unproven = new Set(doubtful);
    // Damage is reported when the caller reads those messages, not here.
    const quietly = { skipDamaged: true, onWarning: () => {}, onProgress: () => {} };
    const unseen = new Set(doubtful.filter(({ count }) => count > 0).map(({ topic }) => topic));
    function judge(first: RawMessage): void {
      const own = doubtful.find(({ channels }) => channels.includes(first.channel));
      if (own && cloudSourceOf(first.channel)?.accepts?.(first)) unproven.delete(own);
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
    recording.topics = recording.topics.map((each) => (unproven.has(each) ? { ...each, givesClouds: false } : each));
    return recording;
  }

  private constructor(format: string, container: Container, name: string | undefined, options: RecordingOptions) {
    this.format = format;
    this.topics = listTopics(container);
    for (const { start, end } of container.chunks) {
      if (this.start === undefined || start < this.start) this.start = start;
      if (this.end === undefined || end > this.end) this.end = end;
    }
    this.#container = container;
    this.#name = name;
    this.#options = options;
  }

  rawMessages(query: Query = {}): AsyncGenerator<RawMessage> {
    return locating(this.#name, this.#read(findTopics, query));
  }

  messages<T>(query: Query = {}): AsyncGenerator<Message<T>> {
    const severalTopics = (query.topic === undefined ? this.topics : [query.topic].flat()).length > 1;
    const decoded = decodeMessages(this.#read(findTopics, query), severalTopics, this.#optionsFor(query));
    return locating(this.#name, decoded as AsyncGenerator<Message<T>>);
  }

  /** Clouds together with their messages. `onRounded` takes the place of a warning. */
  recordedClouds(query: CloudQuery = {}, onRounded?: OnRounded): AsyncGenerator<RecordedCloud> {
    checkFrameOptions(query);
    const options = this.#optionsFor(query);
    const { signal, limits, skipDamaged } = options;
    const quietly = { signal, limits, skipDamaged, onProgress: () => {} };
    const surroundings: Surroundings = {
      channels: this.#container.channels,
      rawMessages: (selection) => this.#read(findTopics, { ...selection, ...quietly }),
    };
    const clouds = decodeClouds(this.#read(findCloudTopics, query), options, surroundings);
    if (query.frame === undefined) return locating(this.#name, clouds);
    const transforms = async (): Promise<TransformTree> => {
      const key = JSON.stringify([query.tfTopic, skipDamaged]);
      const own = { ...quietly, topic: query.tfTopic, onWarning: options.onWarning };
      const tree = this.#trees.get(key) ?? (await this.#readTransforms(own));
      this.#trees.set(key, tree);
      return tree;
    };
    return locating(this.#name, moveClouds(clouds, query.frame, transforms, options, onRounded));
  }

  transforms(query: TransformQuery = {}): Promise<TransformTree> {
    return this.#readTransforms(query).catch((error) => {
      throw located(error, this.#name);
    });
  }

  async *clouds(query: CloudQuery = {}): AsyncGenerator<Cloud> {
    for await (const { cloud } of this.recordedClouds(query)) yield cloud;
  }

  async cloud(query: CloudQuery = {}): Promise<Cloud> {
    for await (const cloud of this.clouds(query)) return cloud;
    return fail("not-found", "no cloud lies within the selection");
  }

  async #readTransforms(query: TransformQuery): Promise<TransformTree> {
    const { readTransforms, transformTopics } = await import("./transforms.js");
    const messages = this.#read(findTopics, { ...query, topic: transformTopics(this.topics, query.topic) });
    return readTransforms(messages, query.topic !== undefined, this.#optionsFor(query));
  }

  #optionsFor(query: Query): RecordingOptions {
    // A bare topic or index would select nothing in particular, and so give the wrong messages.
    if (typeof query !== "object" || Array.isArray(query)) {
      fail("bad-argument", 'a query is an object, as in { topic: "/points", index: 0 }');
    }
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    return { ...this.#options, ...Object.fromEntries(given) };
  }

  async *#read(find: typeof findTopics, query: Query): AsyncGenerator<RawMessage> {
    const options = this.#optionsFor(query);
    const wanted = new Set(find(this.topics, query.topic).flatMap((topic) => topic.channels));
    const chunks = this.#container.chunks.filter((chunk) => [...chunk.counts.keys()].some((c) => wanted.has(c)));
    const read = chunkReader(wanted, options);
    const ranges = await resolveSelection(chunks, wanted, query, this.start ?? 0n, read);
    yield* mergeChunks(chunks, wanted, ranges, read, options);
  }
}

/** The channels and chunks of an input whose format is known. */
export async function readContainer(
  format: RecordingFormat,
  source: Source | Folder,
  options: RecordingOptions,
): Promise<Container> {
  try {
    checkAborted(options.signal);
    if (!isFolder(source)) return await format.open(source, options);
    return await (format.openFolder?.(source, options) ?? format.open(onlyFile(source), options));
  } catch (error) {
    throw located(error, source.name);
  }
}

/** Opens an input whose format is known. */
export async function openContainer(
  format: RecordingFormat,
  source: Source | Folder,
  options: RecordingOptions,
): Promise<ContainerRecording> {
  return ContainerRecording.of(format.name, await readContainer(format, source, options), source.name, options);
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording(input: Input | FolderInput, options: RecordingOptions = {}): Promise<Recording> {
  const source = await sourceOrFolderOf(input, options.signal);
  const format = await inputFormat(options.format, source);
  if (format.kind === "recording") return openContainer(format, source, options);
  return fail(
    "unsupported",
    `${source.name ?? "the input"} is one ${format.name} cloud, not a recording; use readCloud`,
  );
}
