import type { Channel } from "../../../src/codec/container.js";
import type { CloudDecoder, PacketProtocol, Surroundings, SweepCutter } from "../../../src/codec/sensor.js";
import { counted, fail } from "../../../src/errors.js";
import { WireWriter } from "../../../src/ros/wire.js";
import { HEADER_DEFINITION, namespaceOf, readerOf, ros1Channel, writeTime } from "../../shared/lidar/channel.js";
import type { LidarCalibration } from "../../shared/lidar/lasers.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import type { PacketScanLike } from "../../shared/lidar/packets.js";
import { azimuthCutter } from "../../shared/lidar/turns.js";
import { fromRoboSenseScan } from "./decode.js";
import { anglesOf, azimuthOf, isDifop, isMsop, PACKET_BYTES } from "./packet.js";

const PADDED_BYTES = 1500;
const SHORTEST_PACKET = 1000;

const packetCutter = (): SweepCutter => azimuthCutter((packet) => (isMsop(packet) ? azimuthOf(packet, 0) : undefined));

/** Data and DIFOP packets as they come off the network, each kind on a port of its own. */
export const ROBOSENSE_PACKETS: PacketProtocol = {
  name: "RoboSense",
  spansPorts: true,
  owns: (payload) => payload.length >= SHORTEST_PACKET && (isMsop(payload) || isDifop(payload)),
  cutter: packetCutter,
  channel: (topic) =>
    ros1Channel(
      topic,
      "rslidar_msg/RslidarPacket",
      "std_msgs/Header header\nuint8 is_difop\nuint8 is_frame_begin\nuint8[] data\n",
      HEADER_DEFINITION,
    ),
  encode([{ data, stamp }], sequence, frameId) {
    const writer = writeTime(new WireWriter("ros1", false, 256 + data.length).uint32(sequence), stamp).text(frameId);
    return writer
      .bytes(Uint8Array.of(Number(isDifop(data)), 0))
      .uint32(data.length)
      .bytes(data)
      .finish();
  },
};

type Scan = Exclude<PacketScanLike, readonly unknown[]>;

function readPacket(channel: Channel, message: Uint8Array): Scan & { data: Uint8Array } {
  const reader = readerOf(channel, message);
  const header = reader.header();
  reader.bytes(2, "the packet's flags");
  const data = reader.bytes(reader.uint32("the packet's length"), "the packet");
  return { header, data, packets: [{ stamp: header.stamp, data }] };
}

// An entry is a stamp and a packet or, in one driver, a stamp, a flag, a padded packet and its size.
function readScan(channel: Channel, message: Uint8Array): Scan {
  const reader = readerOf(channel, message);
  const header = reader.header();
  const count = reader.uint32("the number of packets");
  if (reader.remaining < count * PACKET_BYTES) {
    fail("truncated", `${reader.remaining} bytes follow for ${counted(count, "packet")} of ${PACKET_BYTES}`);
  }
  const isPadded = reader.remaining > count * PADDED_BYTES;
  const packets = Array.from({ length: count }, () => {
    const stamp = reader.time("a packet's stamp");
    if (!isPadded) return { stamp, data: reader.bytes(PACKET_BYTES, "a packet") };
    return {
      stamp,
      data: reader.bytes(1 + PADDED_BYTES, "a packet").subarray(1),
      size: reader.uint32("a packet's size"),
    };
  });
  return { header, packets };
}

/** A cutter for `RslidarPacket` messages. */
export function messageCutter(channel: Channel): SweepCutter {
  const startsSweep = packetCutter();
  return (data) => startsSweep(readPacket(channel, data).data);
}

/** Decodes scans, or sweeps of single packets, by `calibration` or else by the recording's first DIFOP packet. */
export async function loadDecoder(
  channel: Channel,
  options: PacketOptions,
  surroundings: Surroundings,
): Promise<CloudDecoder> {
  const calibration = options.calibration ?? (await findAngles(channel, surroundings));
  const read = channel.type.endsWith("Scan") ? readScan : readPacket;
  return (_, sweep) => {
    const scans = sweep.map((message) => read(message.channel, message.data));
    const scan = { header: scans[0].header, packets: scans.flatMap(({ packets }) => packets) };
    return fromRoboSenseScan(scan, { ...options, calibration });
  };
}

// Drivers put DIFOP packets among the data or on a topic beside it, in several types, so they are found by their start.
async function findAngles(own: Channel, surroundings: Surroundings): Promise<LidarCalibration | undefined> {
  const beside = surroundings.channels.filter(
    ({ topic, type }) =>
      /\/(RobosenseInfoPacket|rslidarPacket)$/.test(type) && namespaceOf(topic) === namespaceOf(own.topic),
  );
  for (const { topic } of [...beside, own]) {
    for await (const { data } of surroundings.rawMessages({ topic })) {
      for (let at = data.indexOf(0xa5); at >= 0; at = data.indexOf(0xa5, at + 1)) {
        const angles =
          data[at + 1] === 0xff && data[at + 4] === 0x11 && isDifop(data.subarray(at)) && anglesOf(data.subarray(at));
        if (angles) return angles;
      }
    }
  }
  return undefined;
}
