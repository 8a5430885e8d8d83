import type { Source } from "../../src/bytes/source.js";
import type { Channel, Chunk, Container } from "../../src/codec/container.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted, fail } from "../../src/errors.js";
import type { Packet } from "../sensors/velodyne/packet.js";
import { encodeScan, scanChannel } from "../sensors/velodyne/wire.js";
import { indexSweeps, isDataPacket, type Sweep } from "./sweeps.js";
import { datagramOf } from "./udp.js";
import { walkFrames } from "./walk.js";

/** Opens a capture as a channel of `VelodyneScan` messages for each sensor, and a chunk for each sweep. */
export async function openPcap(source: Source, options: RecordingOptions): Promise<Container> {
  const { streams, otherFrames } = await indexSweeps(source, options);
  const channels: Channel[] = [];
  const chunks: Chunk[] = [];
  for (const [stream, sweeps] of streams) {
    const frameId = streams.size === 1 ? "velodyne" : `velodyne_${stream}`;
    const channel = scanChannel(`${streams.size === 1 ? "" : `/${frameId}`}/velodyne_packets`);
    const counts = new Map([[channel, 1]]);
    channels.push(channel);
    for (const [sequence, sweep] of sweeps.entries()) {
      chunks.push({
        place: `the sweep at byte ${sweep.start.offset}`,
        size: sweep.end - sweep.start.offset,
        start: sweep.time,
        end: sweep.time,
        counts,
        async read(wanted) {
          if (!wanted.has(channel)) return [];
          const data = encodeScan(await readPackets(source, stream, sweep), sequence, frameId);
          return [{ channel, logTime: sweep.time, data }];
        },
      });
    }
  }
  const others = {
    format: "pcap",
    description: `${counted(otherFrames, "frame")} of other traffic, such as position packets`,
    read: () => fail("unsupported", "captures are not written"),
  };
  return { channels, chunks, extras: otherFrames > 0 ? [others] : [] };
}

async function readPackets(source: Source, stream: string, sweep: Sweep): Promise<Required<Packet>[]> {
  const packets: Required<Packet>[] = [];
  await walkFrames(source, sweep.start, sweep.end, undefined, (frame) => {
    const datagram = datagramOf(frame);
    if (datagram?.stream !== stream || !isDataPacket(datagram)) return;
    // A copy, since a view would hold on to all the other traffic around it.
    packets.push({ data: new Uint8Array(datagram.payload), stamp: frame.time });
  });
  if (packets.length !== sweep.packets) fail("io", "the capture changed while it was being read");
  return packets;
}
