import type { Cloud } from "../src/cloud.js";
import type { CodecOptions } from "../src/codec/custom-codecs.js";
import type { EncodeOptions, JobOptions, Profile, RecordingOptions } from "../src/codec/options.js";
import type { DiffOptions } from "../src/diff.js";
import type { CloudFile } from "../src/io/open.js";
import type { TransformQuery } from "../src/io/recording/recording.js";
import type { MessageSelection } from "../src/io/recording/select.js";
import type { Topic } from "../src/io/recording/topics.js";
import type {
  CloudMessage,
  RawTopicMessage,
  TopicMessage,
  TopicName,
  TopicQuery,
} from "../src/io/recording/typed-topics.js";
import type { EditOptions, InputOptions, OutputOptions } from "../src/jobs/convert/options.js";
import type { PictureOptions } from "../src/picture/options.js";
import type { FrameOptions } from "../src/ros/frames/options.js";
import type { TransformTree } from "../src/ros/frames/tree.js";
import type { SensorOptions } from "./built-in.js";
import type { DepthOptions } from "./sensors/depth/options.js";
import type { ColumnOptions, OutputColumnOptions } from "./shared/column-options.js";

// The public types in which the options of a job meet those of the built-in formats and sensors.

/** Options for opening a cloud file. Those of depth are for a PNG. */
export interface ReadOptions extends JobOptions, CodecOptions, ColumnOptions, DepthOptions {
  /** The format's name, where neither content nor extension tells it. */
  format?: string;
  /** About how many bytes of the input make one batch. Default: 1 MiB. */
  batchBytes?: number;
}

/** Options for opening any input. For a recording, those of sensors are the defaults of its queries. */
export interface OpenOptions extends ReadOptions, RecordingOptions, SensorOptions {}

/** Options for writing a cloud file. */
export interface WriteOptions
  extends JobOptions,
    Pick<CodecOptions, "formats">,
    Pick<ColumnOptions, "columns">,
    OutputColumnOptions,
    EncodeOptions {
  /** The format's name. Default: the one that the output's extension stands for. */
  format?: string;
  /** How a PNG is drawn. */
  picture?: PictureOptions;
}

/** What a conversion reads, selects, changes and writes. The selection applies to recordings. */
export interface ConvertOptions
  extends InputOptions,
    ColumnOptions,
    SensorOptions,
    MessageSelection,
    FrameOptions,
    EditOptions,
    OutputColumnOptions,
    OutputOptions {}

/** How an input is read for checking. What is odd about the data is a finding; `onWarning` hears only of options. */
export interface CheckOptions extends OpenOptions {}

/** How two clouds are read and compared. `topic` and `index` choose the cloud of a recording. */
export interface DiffFilesOptions
  extends DiffOptions,
    InputOptions,
    ColumnOptions,
    SensorOptions,
    Pick<MessageSelection, "topic" | "index"> {}

/** What is described. Of a recording, any option that chooses or shapes a cloud asks for that one cloud. */
export interface DescribeOptions extends OpenOptions, FrameOptions, Pick<MessageSelection, "topic" | "index"> {
  /** Also give the bounds and each field's range. */
  stats?: boolean;
  /** The frame of a cloud file that stores none, to move it from. */
  frameId?: string;
}

/** What TypeScript is generated for. The options of formats and sensors shape the point types. */
export interface GenerateTypesOptions
  extends InputOptions,
    ColumnOptions,
    SensorOptions,
    Pick<MessageSelection, "topic"> {
  /** In Node: whose `.msg` files they are. Default: told by their text. */
  profile?: Profile;
}

/** A query for clouds. */
export interface CloudQuery<Name extends string = string> extends TopicQuery<Name>, SensorOptions, FrameOptions {}

/**
 * An open recording. It holds no file handle, so there is nothing to close. Messages come in log-time order.
 * `Topics` gives each topic's message, as `pointfield types` prints it. It is a claim, and is not checked.
 */
export interface Recording<Topics = unknown> {
  readonly format: string;
  readonly topics: readonly Topic[];
  /** The first log time, in nanoseconds since the epoch. Undefined where there are no messages. */
  readonly start: bigint | undefined;
  /** The last log time. */
  readonly end: bigint | undefined;
  /** Messages as they are stored. Without `topic`, those of all topics. */
  rawMessages(query?: TopicQuery<TopicName<Topics>>): AsyncIterable<RawTopicMessage<TopicName<Topics>>>;
  /** Decoded messages. Among several topics, one that cannot be decoded is left out with a warning. */
  messages<T = unknown, Name extends TopicName<Topics> = TopicName<Topics>>(
    query?: TopicQuery<Name>,
  ): AsyncIterable<TopicMessage<Topics, Name, T>>;
  /** The clouds of a topic. `topic` may be left out where only one gives clouds. */
  clouds(query?: CloudQuery<TopicName<Topics>>): AsyncIterable<Cloud>;
  /** The same clouds, each with the topic, index and log time of its message. */
  cloudMessages(query?: CloudQuery<TopicName<Topics>>): AsyncIterable<CloudMessage<TopicName<Topics>>>;
  /** The first cloud that a query selects, as in `{ topic, index }`. Chunks that cannot hold it are not read. */
  cloud(query?: CloudQuery<TopicName<Topics>>): Promise<Cloud>;
  /** How many clouds a topic gives: its `count` or, where a message is one packet, its sweeps, which takes a pass. */
  countClouds(topic?: TopicName<Topics>): Promise<number>;
  /** The transforms of `topic`, or else of `tf` and `tf_static` in every namespace. */
  transforms(
    query?: Omit<TransformQuery, "topic"> & Pick<TopicQuery<TopicName<Topics>>, "topic">,
  ): Promise<TransformTree>;
}

/** A cloud file or a recording. `kind` tells which. */
export type OpenedInput = (CloudFile & { readonly kind: "cloud" }) | (Recording & { readonly kind: "recording" });
