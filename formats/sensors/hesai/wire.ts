import type { Channel } from "../../../src/codec/container.js";
import type { CapturedPacket, CloudDecoder, PacketProtocol } from "../../../src/codec/sensor.js";
import { fail } from "../../../src/errors.js";
import { shortTypeName } from "../../../src/ros/type-names.js";
import { WireWriter } from "../../../src/ros/wire.js";
import { HEADER_DEFINITION, readerOf, ros1Channel, writeTime } from "../../shared/lidar/channel.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import type { PacketLike } from "../../shared/lidar/packets.js";
import { azimuthCutter } from "../../shared/lidar/turns.js";
import { fromHesaiScan } from "./decode.js";
import { findModel, isHesaiPacket } from "./models.js";

const FIXED_BYTES = 1500;
const LONGEST_PADDING = 7;

function azimuthOf(packet: Uint8Array): number {
  // The models that are not read have theirs where the later ones do.
  const at = findModel(packet)?.azimuthAt ?? 12;
  return packet[at] | (packet[at + 1] << 8);
}

function encodeFrame(packets: readonly CapturedPacket[], sequence: number, frameId: string): Uint8Array {
  const writer = new WireWriter("ros1", false, 256 + packets.length * (16 + packets[0].data.length));
  writeTime(writer.uint32(sequence), packets[0].stamp).text(frameId).uint32(packets.length);
  for (const { stamp, data } of packets) writeTime(writer, stamp).uint32(data.length).bytes(data).uint32(data.length);
  return writer.finish();
}

/** Data packets as they come off the network. */
export const HESAI_PACKETS: PacketProtocol = {
  name: "Hesai",
  owns: isHesaiPacket,
  cutter: () => azimuthCutter(azimuthOf),
  channel: (topic) =>
    ros1Channel(
      topic,
      "hesai_ros_driver/UdpFrame",
      "std_msgs/Header header\nhesai_ros_driver/UdpPacket[] packets\n",
      HEADER_DEFINITION,
      "MSG: hesai_ros_driver/UdpPacket\ntime stamp\nuint8[] data\nuint32 size\n",
    ),
  encode: encodeFrame,
};

/** Decodes the scans of any of the drivers, which differ in how an entry gives its packet's length. */
export function scanDecoder(channel: Channel, options: PacketOptions): CloudDecoder {
  const type = shortTypeName(channel.type);
  const [isFixed, hasSize] = [type.startsWith("pandar_msgs/"), !type.startsWith("nebula_msgs/")];
  return (message) => {
    const reader = readerOf(channel, message.data);
    const header = reader.header();
    const packets: PacketLike[] = [];
    for (let left = reader.uint32("the number of packets"); left > 0; left--) {
      const stamp = reader.time("a packet's stamp");
      const data = reader.bytes(isFixed ? FIXED_BYTES : reader.uint32("a packet's length"), "a packet");
      packets.push({ stamp, data, size: hasSize ? reader.uint32("a packet's size") : undefined });
    }
    if (reader.remaining > LONGEST_PADDING) fail("bad-data", `${reader.remaining} bytes follow the last packet`);
    return fromHesaiScan({ header, packets }, options);
  };
}
