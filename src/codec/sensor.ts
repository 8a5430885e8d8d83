import type { Cloud } from "../cloud.js";
import type { Channel, RawMessage } from "./container.js";
import type { OptionSpecs } from "./option-spec.js";
import type { DecodeOptions } from "./options.js";

/** The rest of a recording, for what needs more than its own messages: intrinsics, transforms. */
export interface Surroundings {
  readonly channels: readonly Channel[];
  /** Present where the clouds are then moved to another frame. */
  readonly move?: { readonly float64?: boolean };
  /** Other messages, read without progress or the caller's selection. */
  rawMessages(query: { topic: string | readonly string[]; start?: bigint; end?: bigint }): AsyncIterable<RawMessage>;
}

/** The cloud of a message. Messages come in log-time order, though not every one may come. */
export type CloudDecoder = (message: RawMessage) => Cloud | Promise<Cloud>;

/** A kind of message that can be read as a cloud. Its code is loaded on first use. */
export interface Sensor {
  /** As ROS 1 spells them. */
  readonly types: readonly string[];
  /** @internal */
  readonly options?: OptionSpecs;
  /** For a type of which only some topics give clouds: whether the one with this first message does. */
  accepts?(first: RawMessage): boolean;
  /** `options` also has those that it declares. A warning gets its message's place, and is given once for a topic. */
  load(channel: Channel, options: DecodeOptions, surroundings: Surroundings): Promise<CloudDecoder>;
  /** For a sensor that can be found in a network capture. */
  loadPackets?(): Promise<PacketProtocol>;
}

/** A UDP payload, and when it arrived, in nanoseconds since the epoch. */
export interface CapturedPacket {
  data: Uint8Array;
  stamp: bigint;
}

/** How a spinning lidar's packets are told from other traffic, and become the messages that its driver records. */
export interface PacketProtocol {
  /** The maker. In lower case it names the frame and the topic. */
  readonly name: string;
  readonly packetBytes: number;
  /** Whether a payload of that size is one of its packets. */
  owns(payload: Uint8Array): boolean;
  /** In hundredths of a degree. A sweep starts where it wraps around. */
  azimuthOf(payload: Uint8Array): number;
  channel(topic: string): Channel;
  /** The packets of one sweep as a message of that channel. */
  encode(packets: readonly CapturedPacket[], sequence: number, frameId: string): Uint8Array;
}
