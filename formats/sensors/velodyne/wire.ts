import { encodeText } from "../../../src/bytes/text.js";
import type { Channel } from "../../../src/codec/container.js";
import type { CapturedPacket, PacketProtocol } from "../../../src/codec/sensor.js";
import { counted, fail } from "../../../src/errors.js";
import { stampOf } from "../../../src/ros/time.js";
import { type Wire, WireReader, WireWriter } from "../../../src/ros/wire.js";
import { azimuthCutter } from "../../shared/lidar/turns.js";
import type { VelodyneScanLike } from "./decode.js";
import { azimuthOf, bankOf, PACKET_BYTES, type Packet } from "./packet.js";

const ROS1_MD5 = "50804fc9533a0e579e6322c04ae70566";
const DEFINITION = [
  "std_msgs/Header header\nvelodyne_msgs/VelodynePacket[] packets\n",
  "MSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n",
  `MSG: velodyne_msgs/VelodynePacket\ntime stamp\nuint8[${PACKET_BYTES}] data\n`,
].join(`${"=".repeat(80)}\n`);

const SECOND = 1_000_000_000n;
const LONGEST_PADDING = 7;

/** A ROS 1 channel for `VelodyneScan` messages. */
function scanChannel(topic: string): Channel {
  const definition = { encoding: "ros1msg", data: encodeText(DEFINITION) };
  return { topic, type: "velodyne_msgs/VelodyneScan", encoding: "ros1", definition, metadata: { md5sum: ROS1_MD5 } };
}

/** A `VelodyneScan` on the ROS 1 wire, stamped as its first packet. */
function encodeScan(packets: readonly CapturedPacket[], sequence: number, frameId: string): Uint8Array {
  const writer = new WireWriter("ros1", false, 256 + packets.length * (8 + PACKET_BYTES));
  const time = (stamp: bigint): WireWriter => writer.uint32(Number(stamp / SECOND)).uint32(Number(stamp % SECOND));
  writer.uint32(sequence);
  time(packets[0].stamp).text(frameId).uint32(packets.length);
  for (const { stamp, data } of packets) time(stamp).bytes(data);
  return writer.finish();
}

/** Data packets as they come off the network. */
export const VELODYNE_PACKETS: PacketProtocol = {
  name: "Velodyne",
  owns: (payload) => payload.length === PACKET_BYTES && bankOf(payload, 0) >= 0,
  cutter: () => azimuthCutter((payload) => azimuthOf(payload, 0)),
  channel: scanChannel,
  encode: encodeScan,
};

/** A `VelodyneScan` of either wire, for which it needs no definition. Its packets are views. */
export function decodeScan(bytes: Uint8Array, wire: Wire): VelodyneScanLike {
  const reader = new WireReader(bytes, wire);
  const header = reader.header();
  const count = reader.uint32("the number of packets");
  const stride = 8 + PACKET_BYTES + (wire === "cdr" ? 2 : 0);
  const excess = reader.remaining - count * stride;
  if (excess > LONGEST_PADDING || excess < PACKET_BYTES + 8 - stride) {
    const found = `${reader.remaining} bytes follow for ${counted(count, "packet")}`;
    fail(
      excess < 0 ? "truncated" : "bad-data",
      `${found}, but a Velodyne packet has a stamp and ${PACKET_BYTES} bytes`,
    );
  }
  const packet = (): Packet => ({
    stamp: stampOf(reader.time("a packet's stamp")),
    data: reader.bytes(PACKET_BYTES, "a packet"),
  });
  return { header, packets: Array.from({ length: count }, packet) };
}
