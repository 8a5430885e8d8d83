import type { SensorOptions } from "../../formats/sensors/options.js";
import type { Cloud } from "../cloud.js";
import type { RawMessage } from "../io/recording/merge.js";
import type { Channel } from "./container.js";
import type { RecordingOptions } from "./options.js";

/** The rest of a recording, for what needs more than its own messages: intrinsics, transforms. */
export interface Surroundings {
  readonly channels: readonly Channel[];
  /** Other messages, read without progress or the caller's selection. */
  rawMessages(query: { topic: string | readonly string[]; start?: bigint; end?: bigint }): AsyncIterable<RawMessage>;
}

/** The options of reading clouds. Its warnings get their message's place, and are given once for each topic. */
export type CloudOptions = SensorOptions & RecordingOptions;

/** The cloud of a message. Messages come in log-time order, though not every one may come. */
export type CloudDecoder = (message: RawMessage) => Cloud | Promise<Cloud>;

/** A kind of message that can be read as a cloud. Its code is loaded on first use. */
export interface CloudSource {
  /** As ROS 1 spells them. */
  readonly types: readonly string[];
  /** For a type of which only some topics give clouds: whether the one with this first message does. */
  accepts?(first: RawMessage): boolean;
  load(channel: Channel, options: CloudOptions, surroundings: Surroundings): Promise<CloudDecoder>;
}
