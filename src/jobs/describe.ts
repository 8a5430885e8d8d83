import type { FolderInput } from "../bytes/folder.js";
import type { Input } from "../bytes/source.js";
import type { CloudHeader, LocalOrigin, Pose } from "../cloud.js";
import { pointCount } from "../cloud.js";
import { offering } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import { sensorsOptions } from "../codec/common-options.js";
import type { Codecs, RecordingFormat } from "../codec/format.js";
import { pickOptions } from "../codec/option-spec.js";
import type { Encoding } from "../codec/options.js";
import type { TypeName } from "../datatype.js";
import { typeNameOf } from "../datatype.js";
import { coordinateFields } from "../field.js";
import { readContainer } from "../io/recording/open.js";
import { ContainerRecording } from "../io/recording/recording.js";
import { ONE_MESSAGE_OPTIONS } from "../io/recording/select.js";
import type { FieldRange } from "../ranges.js";
import { formatStamp } from "../stamp.js";
import type { JobInput } from "./convert/inputs.js";
import { checkCodecOptions, identifyInputs, situationOf, usedByInputs } from "./convert/inputs.js";
import type { CloudReadingOptions } from "./convert/options.js";
import type { InputCloud } from "./convert/read.js";
import { onlyCloud, planReading, readInputClouds } from "./convert/read.js";
import { jobOptions, OWN_OPTIONS } from "./options.js";

/** What is known of one cloud. It is plain JSON, as `pointfield info --json` prints it. */
export interface CloudDescription {
  kind: "cloud";
  /** That of the file, which may be a recording. */
  format: string;
  encoding?: Encoding;
  /** The bytes of a cloud file. */
  size?: number;
  width: number;
  height: number;
  points: number;
  pointStep: number;
  /** With `stats`, each has the range of its finite values. 64-bit integers are decimal strings. */
  fields: {
    name: string;
    type: TypeName;
    count: number;
    offset: number;
    min?: number | string;
    max?: number | string;
    nonFinite?: number;
  }[];
  frameId?: string;
  /** Exact seconds since the epoch, as in `"1700000000.000000007"`. */
  stamp?: string;
  viewpoint?: Pose;
  localOrigin?: LocalOrigin;
  /** With `stats`: the ranges of the coordinates. */
  bounds?: { min: (number | string)[]; max: (number | string)[] };
  /** What the file holds beside its points, in words. */
  extras?: string[];
}

/** What is known of a recording. It is plain JSON, as `pointfield info --json` prints it. */
export interface RecordingDescription {
  kind: "recording";
  format: string;
  /** The bytes of its file, or of all files in its folder. */
  size?: number;
  /** Those that its chunks have, such as `["zstd"]` or `["none"]`. */
  compressions?: string[];
  topics: {
    topic: string;
    type: string;
    count: number;
    /** Messages a second, from its first to its last. */
    rate?: number;
    /** That of its first message's header. */
    frameId?: string;
  }[];
  /** The names of those that give clouds. */
  cloudTopics: string[];
  /** The first log time, in exact seconds since the epoch. */
  start?: string;
  end?: string;
}

type Options = Omit<CloudReadingOptions, "from"> & { format?: string; stats?: boolean };

/** Describes a cloud file, a recording, or the one cloud of a recording that the options choose or shape. */
export function describe(
  codecs: Codecs,
  input: Input | FolderInput,
  given: Options,
): Promise<CloudDescription | RecordingDescription> {
  return offering(jobOptions(codecs, "describe"), given, async (options) => {
    const inputs = await identifyInputs(codecs, [input], { ...options, from: options.format });
    checkOptionUse(options, OWN_OPTIONS.describe, [usedByInputs(inputs)], situationOf(inputs));
    const [{ format }] = inputs;
    const ofOneCloud = pickOptions(options, {
      ...ONE_MESSAGE_OPTIONS,
      frame: {},
      deskew: {},
      ...sensorsOptions(codecs.sensors),
    });
    if (format.kind === "recording" && !options.stats && Object.keys(ofOneCloud).length === 0) {
      checkCodecOptions(codecs, options, inputs, []);
      return describeRecording(codecs, format, inputs[0]);
    }
    const plan = await planReading(codecs, inputs, options);
    return describeCloud(await onlyCloud(readInputClouds(plan), 1), options.stats === true);
  });
}

async function describeCloud({ input, stream, encoding }: InputCloud, stats: boolean): Promise<CloudDescription> {
  const { header } = stream;
  const tally = stats ? new (await import("../ranges.js")).FieldRanges(header.fields) : undefined;
  // The points are read even without `stats`, so that a file that is cut short is not described as whole.
  for await (const batch of stream.batches()) tally?.add(batch);
  const ranges = tally?.result();
  const { width, height, pointStep, frameId, viewpoint, localOrigin } = header;
  const extras = header.extras?.flatMap((extra) => extra.description ?? []);
  return withoutUndefined({
    kind: "cloud",
    format: input.format.name,
    encoding,
    size: input.format.kind === "cloud" ? input.source.size : undefined,
    width,
    height,
    points: pointCount(header),
    pointStep,
    fields: header.fields.map(({ name, datatype, count, offset }, i) => ({
      name,
      type: typeNameOf(datatype),
      count,
      offset,
      ...ranges?.[i],
    })),
    frameId,
    stamp: optionalStamp(header.stamp),
    viewpoint,
    localOrigin,
    bounds: ranges && boundsOf(header, ranges),
    extras: extras?.length ? extras : undefined,
  });
}

function boundsOf({ fields }: CloudHeader, ranges: readonly FieldRange[]): CloudDescription["bounds"] {
  const axes = coordinateFields(fields).map((field) => ranges[fields.indexOf(field)]);
  const [min, max] = [axes.flatMap((axis) => axis.min ?? []), axes.flatMap((axis) => axis.max ?? [])];
  return axes.length > 0 && min.length === axes.length ? { min, max } : undefined;
}

async function describeRecording(
  { sensors }: Codecs,
  format: RecordingFormat,
  { source, options }: JobInput,
): Promise<RecordingDescription> {
  const container = await readContainer(sensors, format, source, options);
  const recording = await ContainerRecording.of(sensors, format.name, container, source.name, options);
  const { topics, start, end } = recording;
  const { compressionsOf, topicFacts } = await import("./topic-facts.js");
  const facts = await topicFacts(recording);
  return withoutUndefined({
    kind: "recording",
    format: format.name,
    size: source.size,
    compressions: await compressionsOf(container),
    topics: topics.map((each) => ({ topic: each.topic, type: each.type, count: each.count, ...facts.get(each) })),
    cloudTopics: [...new Set(topics.filter((topic) => topic.givesClouds).map(({ topic }) => topic))],
    start: optionalStamp(start),
    end: optionalStamp(end),
  });
}

function optionalStamp(stamp: bigint | undefined): string | undefined {
  return stamp === undefined ? undefined : formatStamp(stamp);
}

function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, member]) => member !== undefined)) as T;
}
