import { type Input, type Source, sourceOf } from "../../src/bytes/source.js";
import type { Cloud } from "../../src/cloud.js";
import { checkAborted, fail, located, locating } from "../../src/errors.js";
import type { RecordingFormat } from "../format.js";
import { inputFormat } from "../list.js";
import type { JobOptions, RecordingOptions } from "../options.js";
import { decodeClouds, type RecordedCloud } from "./clouds.js";
import type { Container } from "./container.js";
import { mergeChunks, type RawMessage } from "./merge.js";
import { resolveSelection, type Selection } from "./select.js";
import { findCloudTopics, findTopics, listTopics, type Topic } from "./topics.js";

/** A selection of messages, and options that replace those which the recording was opened with. */
export interface Query extends Selection, JobOptions, Pick<RecordingOptions, "skipDamaged"> {}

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
  /** The clouds of a topic. `topic` may be left out where only one gives clouds. */
  clouds(query?: Query): AsyncIterable<Cloud>;
  /** The first cloud that a query selects, as in `{ topic, index }`. Chunks that cannot hold it are not read. */
  cloud(query?: Query): Promise<Cloud>;
}

/** A recording over any container. */
export class ContainerRecording implements Recording {
  readonly format: string;
  readonly topics: readonly Topic[];
  readonly start: bigint | undefined;
  readonly end: bigint | undefined;
  readonly #container: Container;
  readonly #name: string | undefined;
  readonly #options: RecordingOptions;

  constructor(format: string, container: Container, name: string | undefined, options: RecordingOptions) {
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

  /** Clouds together with their messages. */
  recordedClouds(query: Query = {}): AsyncGenerator<RecordedCloud> {
    return locating(this.#name, decodeClouds(this.#read(findCloudTopics, query), this.#optionsFor(query)));
  }

  async *clouds(query: Query = {}): AsyncGenerator<Cloud> {
    for await (const { cloud } of this.recordedClouds(query)) yield cloud;
  }

  async cloud(query: Query = {}): Promise<Cloud> {
    for await (const cloud of this.clouds(query)) return cloud;
    return fail("not-found", "no cloud lies within the selection");
  }

  #optionsFor(query: Query): RecordingOptions {
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    return { ...this.#options, ...Object.fromEntries(given) };
  }

  async *#read(find: typeof findTopics, query: Query): AsyncGenerator<RawMessage> {
    const options = this.#optionsFor(query);
    const wanted = new Set(find(this.topics, query.topic).flatMap((topic) => topic.channels));
    const chunks = this.#container.chunks.filter((chunk) => [...chunk.counts.keys()].some((c) => wanted.has(c)));
    yield* mergeChunks(chunks, wanted, await resolveSelection(chunks, wanted, query, options), options);
  }
}

/** Opens a source whose format is known. */
export async function openContainer(
  format: RecordingFormat,
  source: Source,
  options: RecordingOptions,
): Promise<ContainerRecording> {
  try {
    checkAborted(options.signal);
    return new ContainerRecording(format.name, await format.open(source, options), source.name, options);
  } catch (error) {
    throw located(error, source.name);
  }
}

/** Opens a recording through its index. One that a crash cut short is scanned instead, with a warning. */
export async function openRecording(input: Input, options: RecordingOptions = {}): Promise<Recording> {
  const source = await sourceOf(input, options.signal);
  const format = await inputFormat(options.format, source);
  if (format.kind === "recording") return openContainer(format, source, options);
  return fail(
    "unsupported",
    `${source.name ?? "the input"} is one ${format.name} cloud, not a recording; use readCloud`,
  );
}
