import type { Cloud } from "../cloud.js";
import type { Limits } from "../limits.js";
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

/**
 * The cloud of a message. Messages come in log-time order, though not every one may come. `sweep` is all the messages
 * that make the cloud, from this one on: more than one only for a sensor that has `loadCutter`.
 */
export type CloudDecoder = (message: RawMessage, sweep: readonly RawMessage[]) => Cloud | Promise<Cloud>;

/** Is shown each packet of one sensor, once and in order, and says whether it starts a new sweep. */
export type SweepCutter = (packet: Uint8Array) => boolean;

/** A kind of message that can be read as a cloud. Its code is loaded on first use. */
export interface Sensor {
  /** As ROS 1 spells them. */
  readonly types: readonly string[];
  /** @internal */
  readonly options?: OptionSpecs;
  /**
   * Whether its topics are often recorded beside the clouds that a driver made of them. Where no topic is named, and
   * among those of a pattern, they count only if no other gives clouds.
   */
  readonly isSecondary?: boolean;
  /** @internal Whether a job that could keep its messages, as files, rows or copies, makes clouds only on request. */
  readonly isOnRequest?: boolean;
  /** For a type of which only some topics give clouds: whether the one with this first message does. */
  accepts?(first: RawMessage): boolean;
  /** @internal Beside `accepts`: why a topic that seems to give clouds does not. */
  whyRefused?(first: RawMessage): string | undefined;
  /** Beside `accepts`: whether the options are meant for the topic with this first message, where none is named. */
  isPicked?(first: RawMessage, options: DecodeOptions): boolean;
  /** `options` also has those that it declares. A warning gets its message's place, and is given once for a topic. */
  load(channel: Channel, options: DecodeOptions, surroundings: Surroundings): Promise<CloudDecoder>;
  /** Where a message is one packet: a new cutter for a channel's messages. Its clouds are then counted in sweeps. */
  loadCutter?(channel: Channel): Promise<SweepCutter>;
  /** For a sensor that can be found in a network capture. */
  loadPackets?(): Promise<PacketProtocol>;
  /** @internal For the sensor whose messages `cloudCompression` writes. */
  loadCompressor?(): Promise<CloudCompressor>;
}

/** Makes messages of a compressed type from serialized PointCloud2, on the same wire. */
export interface CloudCompressor {
  /** A standard type, as ROS 1 spells it. */
  readonly type: string;
  compress(message: Uint8Array, wire: "ros1" | "cdr", limits?: Limits): Promise<Uint8Array>;
}

/** A UDP payload, and when it arrived, in nanoseconds since the epoch. */
export interface CapturedPacket {
  data: Uint8Array;
  stamp: bigint;
}

/** How a sensor's UDP packets are told from other traffic, and become the messages that its driver records. */
export interface PacketProtocol {
  /** The maker. In lower case it names the frame and the topic. */
  readonly name: string;
  /** Whether all that one address sends is one sensor's. Otherwise each port that it sends to is another sensor. */
  readonly spansPorts?: boolean;
  /** Whether a payload, which may have any length, is one of its packets. */
  owns(payload: Uint8Array): boolean;
  /** A new cutter for the payloads of one sensor. */
  cutter(): SweepCutter;
  channel(topic: string): Channel;
  /** A message of that channel: of a sweep's packets or, where the sensor has `loadCutter`, of a single packet. */
  encode(packets: readonly CapturedPacket[], sequence: number, frameId: string): Uint8Array;
}
