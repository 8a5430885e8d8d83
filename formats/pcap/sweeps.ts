import type { Source } from "../../src/bytes/source.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import type { PacketProtocol } from "../../src/codec/sensor.js";
import { counted, fail } from "../../src/errors.js";
import { ZeroTail } from "../shared/zero-tail.js";
import { type Datagram, datagramOf, isKnownLink } from "./udp.js";
import { firstPosition, type Position, walkFrames } from "./walk.js";

/** Where one turn of one sensor lies in a capture. */
export interface Sweep {
  readonly start: Position;
  readonly time: bigint;
  end: number;
  packets: number;
  lastAzimuth: number;
}

/** What one sensor sent. */
export interface PacketStream {
  readonly protocol: PacketProtocol;
  readonly sender: Datagram["stream"];
  readonly sweeps: Sweep[];
}

/** The sweeps of each stream, and the number of frames that belong to none. */
export interface SweepIndex {
  streams: PacketStream[];
  otherFrames: number;
}

// An azimuth that falls by less than 10 degrees is a packet out of order, not a new turn.
const SMALLEST_WRAP = 1000;
// It takes two packets to tell a model by its timing.
const FEWEST_PACKETS = 2;
// More than any turn has, so that a sensor whose motor stands cannot fill memory.
const MOST_PACKETS = 8192;

/** Whether a datagram is a whole packet of this protocol. */
export function isPacketOf(protocol: PacketProtocol, { length, payload }: Datagram): boolean {
  return length === protocol.packetBytes && payload.length === length && protocol.owns(payload);
}

/** Reads a capture once, and notes where each sweep lies. */
export async function indexSweeps(
  source: Source,
  protocols: readonly PacketProtocol[],
  options: RecordingOptions,
): Promise<SweepIndex> {
  const streams = new Map<string, PacketStream>();
  let otherFrames = 0;
  let shortened = 0;
  let hint = "";
  const first = await firstPosition(source);
  const tail = await ZeroTail.of(source, options.signal);
  let zeroedFrom = source.size;
  try {
    const walked = await walkFrames(source, first, source.size, options.signal, (frame, start, end) => {
      if (tail.spoils(end)) zeroedFrom = Math.min(zeroedFrom, start.offset);
      if (start.offset >= zeroedFrom) return;
      const datagram = datagramOf(frame);
      const protocol = datagram && protocols.find((each) => isPacketOf(each, datagram));
      if (protocol) {
        const key = `${protocol.name} ${datagram.stream}`;
        const stream = streams.get(key) ?? { protocol, sender: datagram.stream, sweeps: [] };
        streams.set(key, stream);
        const lastAzimuth = protocol.azimuthOf(datagram.payload);
        addPacket(stream.sweeps, { start, end, time: frame.time, packets: 1, lastAzimuth });
        return;
      }
      otherFrames++;
      const isCut = datagram && datagram.payload.length < datagram.length;
      if (isCut && protocols.some(({ packetBytes }) => packetBytes === datagram.length)) shortened++;
      if (datagram) hint = `; its last UDP packet has ${datagram.length}`;
      else if (!isKnownLink(frame.linkType)) hint = `; link type ${frame.linkType} is not read`;
    });
    const whole = Math.min(walked, zeroedFrom);
    const message = `the capture ends within the record at byte ${whole} of ${source.size}, which is left out`;
    if (whole < source.size) options.onWarning?.({ code: "truncated", message });
  } catch (error) {
    skipOrThrow(error, "the capture", "all that follows", options);
  }

  if (shortened > 0) {
    const message = `the capture holds only the start of ${counted(shortened, "data packet")}; capture with tcpdump -s 0`;
    if (streams.size === 0) fail("truncated", message);
    options.onWarning?.({ code: "truncated", message });
  }
  if (streams.size === 0 && otherFrames > 0) {
    const frames = counted(otherFrames, "frame");
    const sought = protocols.map(({ name, packetBytes }) => `no ${name} data packet, which has ${packetBytes} bytes`);
    fail("unsupported", `among ${frames} there is ${sought.join(", and ")}${hint}`);
  }
  for (const { sweeps } of streams.values()) {
    const last = sweeps[sweeps.length - 1];
    if (sweeps.length > 1 && last.packets < FEWEST_PACKETS) extend(sweeps[sweeps.length - 2], sweeps.pop() as Sweep);
  }
  return { streams: [...streams.values()], otherFrames };
}

function addPacket(sweeps: Sweep[], packet: Sweep): void {
  const open = sweeps.at(-1);
  const wraps = open && open.packets >= FEWEST_PACKETS && open.lastAzimuth - packet.lastAzimuth > SMALLEST_WRAP;
  if (!open || wraps || open.packets >= MOST_PACKETS) sweeps.push(packet);
  else extend(open, packet);
}

function extend(sweep: Sweep, { end, packets, lastAzimuth }: Sweep): void {
  sweep.end = end;
  sweep.packets += packets;
  sweep.lastAzimuth = lastAzimuth;
}
