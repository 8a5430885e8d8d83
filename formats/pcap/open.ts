import type { Source } from "../../src/bytes/source.js";
import type { Channel, Chunk, Container } from "../../src/codec/container.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import type { CapturedPacket, Sensor } from "../../src/codec/sensor.js";
import { counted, fail } from "../../src/errors.js";
import { DatagramJoiner } from "./fragments.js";
import type { PacketStream } from "./sweeps.js";
import { indexSweeps, isPacketOf, type Sweep, senderOf } from "./sweeps.js";
import { walkFrames } from "./walk.js";

/** Opens a capture as a channel for each sensor, and a chunk for each sweep. */
export async function openPcap(
  source: Source,
  options: RecordingOptions,
  sensors: readonly Sensor[],
): Promise<Container> {
  const senders = sensors.filter((sensor) => sensor.loadPackets);
  const protocols = await Promise.all(senders.flatMap((sensor) => sensor.loadPackets?.() ?? []));
  const { streams, otherFrames } = await indexSweeps(source, protocols, options);
  const channels: Channel[] = [];
  const chunks: Chunk[] = [];
  for (const stream of streams) {
    const { protocol, sender, sweeps } = stream;
    const name = protocol.name.toLowerCase();
    const frameId = streams.length === 1 ? name : `${name}_${sender}`;
    const channel = protocol.channel(`${streams.length === 1 ? "" : `/${frameId}`}/${name}_packets`);
    const isByPacket = senders[protocols.indexOf(protocol)].loadCutter !== undefined;
    channels.push(channel);
    for (const [sequence, sweep] of sweeps.entries()) {
      chunks.push({
        place: `the sweep at byte ${sweep.start.offset}`,
        size: sweep.end - sweep.start.offset,
        start: isByPacket ? sweep.earliest : sweep.time,
        end: isByPacket ? sweep.latest : sweep.time,
        counts: new Map([[channel, isByPacket ? sweep.packets : 1]]),
        async read(wanted) {
          if (!wanted.has(channel)) return [];
          const packets = await readPackets(source, stream, sweep);
          return (isByPacket ? packets.map((packet) => [packet]) : [packets]).map((own) => ({
            channel,
            logTime: own[0].stamp,
            data: protocol.encode(own, sequence, frameId),
          }));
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
  const joiner = new DatagramJoiner();
  await walkFrames(source, sweep.start, sweep.end, undefined, (frame, start, end) => {
    const datagram = joiner.add(frame, start);
    if (!datagram || end < sweep.firstEnd || senderOf(protocol, datagram) !== sender) return;
    // A copy, since a view would hold on to all the other traffic around it.
    if (isPacketOf(protocol, datagram)) packets.push({ data: new Uint8Array(datagram.payload), stamp: frame.time });
  });
  if (packets.length !== sweep.packets) fail("io", "the capture changed while it was being read");
  return packets;
}
