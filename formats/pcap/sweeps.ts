import type { Source } from "../../src/bytes/source.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import type { PacketProtocol, SweepCutter } from "../../src/codec/sensor.js";
import { counted, fail } from "../../src/errors.js";
import { ZeroTail } from "../shared/zero-tail.js";
import { DatagramJoiner } from "./fragments.js";
import { type Datagram, isKnownLink } from "./udp.js";
import { firstPosition, type Position, walkFrames } from "./walk.js";

/** Where one turn of one sensor lies in a capture. */
export interface Sweep {
  /** Of the earliest fragment of any of its packets. */
  start: Position;
  /** Where its first packet is complete, and where its last is. */
  readonly firstEnd: number;
  end: number;
  /** When its first packet came, and the least and greatest of all their times. */
  readonly time: bigint;
  earliest: bigint;
  latest: bigint;
  packets: number;
}

/** What one sensor sent. */
export interface PacketStream {
  readonly protocol: PacketProtocol;
  /** Its address and, unless the protocol spans ports, the port: `192_168_1_201_2368`. */
  readonly sender: string;
  readonly startsSweep: SweepCutter;
  readonly sweeps: Sweep[];
}

/** The sweeps of each stream, and the number of frames that belong to none. */
export interface SweepIndex {
  streams: PacketStream[];
  otherFrames: number;
}

// It takes two packets to tell a model by its timing.
const FEWEST_PACKETS = 2;
// More than any turn has, so that a sensor whose motor stands cannot fill memory.
const MOST_PACKETS = 8192;

/** Whether a datagram is a whole packet of this protocol. */
export function isPacketOf(protocol: PacketProtocol, { length, payload }: Datagram): boolean {
  return payload.length === length && protocol.owns(payload);
}

/** What tells a datagram's sensor from the others of its protocol. */
export function senderOf(protocol: PacketProtocol, { sender, port }: Datagram): string {
  return protocol.spansPorts ? sender : `${sender}_${port}`;
}

/** Reads a capture once, and notes where each sweep lies. */
export async function indexSweeps(
  source: Source,
  protocols: readonly PacketProtocol[],
  options: RecordingOptions,
): Promise<SweepIndex> {
  const streams = new Map<string, PacketStream>();
  const joiner = new DatagramJoiner();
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
      otherFrames++;
      const datagram = joiner.add(frame, start);
      const protocol = datagram && protocols.find((each) => isPacketOf(each, datagram));
      if (protocol) {
        const sender = senderOf(protocol, datagram);
        const key = `${protocol.name} ${sender}`;
        const stream = streams.get(key) ?? { protocol, sender, startsSweep: protocol.cutter(), sweeps: [] };
        streams.set(key, stream);
        const { time } = frame;
        const packet = { start: datagram.start, firstEnd: end, end, time, earliest: time, latest: time, packets: 1 };
        const open = stream.sweeps.at(-1);
        if (stream.startsSweep(datagram.payload) || !open || open.packets >= MOST_PACKETS) stream.sweeps.push(packet);
        else extend(open, packet);
        otherFrames -= datagram.frames;
        return;
      }
      if (datagram && isShortened(datagram, protocols)) shortened++;
      if (datagram) hint = `; its last UDP packet has ${datagram.length} bytes`;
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
    const makers = protocols.map(({ name }) => name).join(", ");
    fail("unsupported", `among ${frames} there is no data packet of a known sensor (${makers})${hint}`);
  }
  for (const { sweeps } of streams.values()) {
    const last = sweeps[sweeps.length - 1];
    if (sweeps.length > 1 && last.packets < FEWEST_PACKETS) extend(sweeps[sweeps.length - 2], sweeps.pop() as Sweep);
  }
  return { streams: [...streams.values()], otherFrames };
}

function isShortened({ length, payload }: Datagram, protocols: readonly PacketProtocol[]): boolean {
  if (payload.length === length) return false;
  const padded = new Uint8Array(length);
  padded.set(payload);
  return protocols.some((protocol) => protocol.owns(padded));
}

function extend(sweep: Sweep, { start, end, earliest, latest, packets }: Sweep): void {
  if (start.offset < sweep.start.offset) sweep.start = start;
  if (earliest < sweep.earliest) sweep.earliest = earliest;
  if (latest > sweep.latest) sweep.latest = latest;
  sweep.end = end;
  sweep.packets += packets;
}
