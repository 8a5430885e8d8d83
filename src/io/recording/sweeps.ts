import type { Channel, Chunk, Container, RawMessage, StoredMessage } from "../../codec/container.js";
import { isDamage } from "../../codec/damage.js";
import type { Sensor, SweepCutter } from "../../codec/sensor.js";
import { quote } from "../../errors.js";
import type { IndexRange } from "./index-range.js";
import { sensorOf, type Topic } from "./topics.js";

/** The messages of one topic that make one sweep, with the channel and time of the first. */
export interface StoredSweep extends IndexRange {
  readonly channel: Channel;
  readonly logTime: bigint;
  bytes: number;
}

// More than any turn has, so that a sensor whose motor stands cannot fill memory.
const MOST_PACKETS = 8192;
const PACKETS = Symbol("packets");

type SweepMessage = StoredMessage & { [PACKETS]?: readonly RawMessage[] };

/** The stored messages that a message stands for: a sweep's packets, or else itself. */
export function sweepOf(message: RawMessage): readonly RawMessage[] {
  return (message as SweepMessage)[PACKETS] ?? [message];
}

/** The stored messages that these stand for. */
export async function* asStored(messages: AsyncIterable<RawMessage>): AsyncGenerator<RawMessage> {
  for await (const message of messages) yield* sweepOf(message);
}

/** Each topic's sweeps. They leave no index out, so a message that could not be read still belongs to one. */
export async function findSweeps(
  messages: AsyncIterable<RawMessage>,
  topics: readonly Topic[],
  sensors: readonly Sensor[],
): Promise<StoredSweep[][]> {
  const found = new Map<Channel, { sweeps: StoredSweep[]; total: number; startsSweep: SweepCutter | undefined }>();
  const all: StoredSweep[][] = [];
  for (const { channels, count } of topics) {
    const startsSweep = await sensorOf(channels[0], sensors)?.loadCutter?.(channels[0]);
    const sweeps: StoredSweep[] = [];
    all.push(sweeps);
    for (const channel of channels) found.set(channel, { sweeps, total: count, startsSweep });
  }
  for await (const { channel, index, logTime, data } of messages) {
    const own = found.get(channel);
    if (!own) continue;
    const open = own.sweeps.at(-1);
    if (isStart(own.startsSweep, data) || !open || index - open.from >= MOST_PACKETS) {
      if (open) open.to = index;
      own.sweeps.push({ channel, logTime, from: open ? index : 0, to: own.total, step: 1, bytes: data.length });
    } else open.bytes += data.length;
  }
  return all;
}

// A damaged packet stays in the open sweep, whose decoder says what is wrong with it.
function isStart(startsSweep: SweepCutter | undefined, data: Uint8Array): boolean | undefined {
  try {
    return startsSweep?.(data);
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/** A container in which these topics have a chunk, and a message, for each sweep. `read` gives their stored messages. */
export function withSweepChunks(
  container: Container,
  topics: readonly Topic[],
  sweeps: readonly (readonly StoredSweep[])[],
  read: (ranges: ReadonlyMap<string, IndexRange>) => AsyncIterable<RawMessage>,
): Container {
  // A topic of which nothing could be read keeps its chunks, so that their damage is reported.
  const replaced = new Set(topics.flatMap(({ channels }, i) => (sweeps[i].length > 0 ? channels : [])));
  const isKept = (channel: Channel): boolean => !replaced.has(channel);
  const others = container.chunks.map(
    (chunk): Chunk => ({
      place: chunk.place,
      size: chunk.size,
      start: chunk.start,
      end: chunk.end,
      counts: new Map([...chunk.counts].filter(([channel]) => isKept(channel))),
      read: (wanted, threads) => chunk.read(new Set([...wanted].filter(isKept)), threads),
    }),
  );
  const chunkOf = (sweep: StoredSweep, index: number): Chunk => ({
    place: `sweep ${index} of ${quote(sweep.channel.topic)}`,
    size: sweep.bytes,
    start: sweep.logTime,
    end: sweep.logTime,
    counts: new Map([[sweep.channel, 1]]),
    async read(wanted): Promise<SweepMessage[]> {
      const { channel, logTime } = sweep;
      if (!wanted.has(channel)) return [];
      const packets: RawMessage[] = [];
      for await (const packet of read(new Map([[channel.topic, sweep]]))) packets.push(packet);
      return packets.slice(0, 1).map(({ data }) => ({ channel, logTime, data, [PACKETS]: packets }));
    },
  });
  return { ...container, chunks: [...others, ...sweeps.flatMap((own) => own.map(chunkOf))] };
}
