import type { Source } from "../../src/bytes/source.js";
import type { Channel, Chunk, Container } from "../../src/codec/container.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import type { CapturedPacket, Sensor } from "../../src/codec/sensor.js";
import { counted, fail } from "../../src/errors.js";
import type { PacketStream } from "./sweeps.js";
import { indexSweeps, isPacketOf, type Sweep } from "./sweeps.js";
import { datagramOf } from "./udp.js";
import { walkFrames } from "./walk.js";

/** Opens a capture as a channel for each sensor, and a chunk for each sweep. */
export async function openPcap(
  source: Source,
  options: RecordingOptions,
  sensors: readonly Sensor[],
): Promise<Container> {
  const protocols = await Promise.all(sensors.flatMap((sensor) => sensor.loadPackets?.() ?? []));
  const { streams, otherFrames } = await indexSweeps(source, protocols, options);
  const channels: Channel[] = [];
  const chunks: Chunk[] = [];
  for (const stream of streams) {
    const { protocol, sender, sweeps } = stream;
    const name = protocol.name.toLowerCase();
    const frameId = streams.length === 1 ? name : `${name}_${sender}`;
    const channel = protocol.channel(`${streams.length === 1 ? "" : `/${frameId}`}/${name}_packets`);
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
          const data = protocol.encode(await readPackets(source, stream, sweep), sequence, frameId);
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

async function readPackets(
  source: Source,
  { protocol, sender }: PacketStream,
  sweep: Sweep,
): Promise<CapturedPacket[]> {
  const packets: CapturedPacket[] = [];
  await walkFrames(source, sweep.start, sweep.end, undefined, (frame) => {
    const datagram = datagramOf(frame);
    if (datagram?.stream !== sender || !isPacketOf(protocol, datagram)) return;
    // A copy, since a view would hold on to all the other traffic around it.
    packets.push({ data: new Uint8Array(datagram.payload), stamp: frame.time });
  });
  if (packets.length !== sweep.packets) fail("io", "the capture changed while it was being read");
  return packets;
}
