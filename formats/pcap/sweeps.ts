import type { Source } from "../../src/bytes/source.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted, fail } from "../../src/errors.js";
import { azimuthOf, bankOf, PACKET_BYTES } from "../sensors/velodyne/packet.js";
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

/** The sweeps of each stream, and the number of frames that belong to none. */
export interface SweepIndex {
  streams: Map<string, Sweep[]>;
  otherFrames: number;
}

// An azimuth that falls by less than 10 degrees is a packet out of order, not a new turn.
const SMALLEST_WRAP = 1000;
// It takes two packets to tell a model by its timing.
const FEWEST_PACKETS = 2;
// More than any turn has, so that a sensor whose motor stands cannot fill memory.
const MOST_PACKETS = 8192;

/** Whether a datagram is a whole Velodyne data packet. */
export function isDataPacket({ length, payload }: Datagram): boolean {
  return length === PACKET_BYTES && payload.length === length && bankOf(payload, 0) >= 0;
}

/** Reads a capture once, and notes where each sweep lies. */
export async function indexSweeps(source: Source, options: RecordingOptions): Promise<SweepIndex> {
  const index: SweepIndex = { streams: new Map(), otherFrames: 0 };
  let shortened = 0;
  let hint = "";
  const first = await firstPosition(source);
  try {
    const whole = await walkFrames(source, first, source.size, options.signal, (frame, start, end) => {
      const datagram = datagramOf(frame);
      if (datagram && isDataPacket(datagram)) {
        const sweeps = index.streams.get(datagram.stream) ?? [];
        index.streams.set(datagram.stream, sweeps);
        addPacket(sweeps, { start, end, time: frame.time, packets: 1, lastAzimuth: azimuthOf(datagram.payload, 0) });
        return;
      }
      index.otherFrames++;
      if (datagram?.length === PACKET_BYTES && datagram.payload.length < PACKET_BYTES) shortened++;
      if (datagram) hint = `; its last UDP packet has ${datagram.length}`;
      else if (!isKnownLink(frame.linkType)) hint = `; link type ${frame.linkType} is not read`;
    });
    const message = `the capture ends within the record at byte ${whole} of ${source.size}, which is left out`;
    if (whole < source.size) options.onWarning?.({ code: "truncated", message });
  } catch (error) {
    skipOrThrow(error, "the capture", "all that follows", options);
  }

  if (shortened > 0) {
    const message = `the capture holds only the start of ${counted(shortened, "data packet")}; capture with tcpdump -s 0`;
    if (index.streams.size === 0) fail("truncated", message);
    options.onWarning?.({ code: "truncated", message });
  }
  if (index.streams.size === 0 && index.otherFrames > 0) {
    const frames = counted(index.otherFrames, "frame");
    fail("unsupported", `among ${frames} there is no Velodyne data packet, which has ${PACKET_BYTES} bytes${hint}`);
  }
  for (const sweeps of index.streams.values()) {
    const last = sweeps[sweeps.length - 1];
    if (sweeps.length > 1 && last.packets < FEWEST_PACKETS) extend(sweeps[sweeps.length - 2], sweeps.pop() as Sweep);
  }
  return index;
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
