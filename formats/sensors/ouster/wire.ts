import type { Channel } from "../../../src/codec/container.js";
import type { CloudDecoder, PacketProtocol, Surroundings, SweepCutter } from "../../../src/codec/sensor.js";
import { located, quote } from "../../../src/errors.js";
import { shortTypeName } from "../../../src/ros/type-names.js";
import { WireWriter } from "../../../src/ros/wire.js";
import { namespaceOf, readerOf, ros1Channel } from "../../shared/lidar/channel.js";
import type { LidarCalibration } from "../../shared/lidar/lasers.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import { parseOusterMetadata } from "../../shared/lidar/ouster-metadata.js";
import { fromOusterPackets } from "./decode.js";
import { frameCutter, isLidarPacket, trimmed } from "./packet.js";

/** Lidar packets as they come off the network. */
export const OUSTER_PACKETS: PacketProtocol = {
  name: "Ouster",
  owns: isLidarPacket,
  cutter: frameCutter,
  channel: (topic) => ros1Channel(topic, "ouster_ros/PacketMsg", "uint8[] buf\n"),
  encode: ([{ data }]) => new WireWriter("ros1", false, 4 + data.length).uint32(data.length).bytes(data).finish(),
};

function packetIn(channel: Channel, data: Uint8Array): Uint8Array {
  const reader = readerOf(channel, data);
  return trimmed(reader.bytes(reader.uint32("the packet's length"), "the packet"));
}

/** A cutter for `PacketMsg` messages. */
export function messageCutter(channel: Channel): SweepCutter {
  const startsSweep = frameCutter();
  return (data) => startsSweep(packetIn(channel, data));
}

/** Decodes each sweep by `calibration`, or else by the last metadata logged before it, or else by the first. */
export async function loadDecoder(
  channel: Channel,
  options: PacketOptions,
  surroundings: Surroundings,
): Promise<CloudDecoder> {
  const logged = options.calibration ? [] : await readMetadata(channel, surroundings);
  return ({ logTime }, sweep) => {
    const calibration =
      options.calibration ?? (logged.findLast(({ since }) => since <= logTime) ?? logged[0])?.calibration;
    const packets = sweep.map((each) => ({ stamp: each.logTime, data: packetIn(each.channel, each.data) }));
    return fromOusterPackets(packets, { ...options, calibration });
  };
}

async function readMetadata(
  { topic: own }: Channel,
  surroundings: Surroundings,
): Promise<{ since: bigint; calibration: LidarCalibration }[]> {
  const topic = `${namespaceOf(own)}metadata`;
  if (!surroundings.channels.some((each) => each.topic === topic && shortTypeName(each.type) === "std_msgs/String"))
    return [];
  const found = [];
  let last: string | undefined;
  for await (const { channel, data, logTime } of surroundings.rawMessages({ topic })) {
    try {
      const text = readerOf(channel, data).sizedText("the metadata");
      if (text !== last) found.push({ since: logTime, calibration: parseOusterMetadata(text) });
      last = text;
    } catch (error) {
      throw located(error, `topic ${quote(topic)}, which \`calibration\` can replace`);
    }
  }
  return found;
}
