import type { Channel, RawMessage } from "../../../src/codec/container.js";
import type { Surroundings } from "../../../src/codec/sensor.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";

/** Messages that belong together are logged within this many nanoseconds. */
const WINDOW = 1_000_000_000n;

/** A decoded message. */
export interface Logged<T> {
  logTime: bigint;
  value: T;
}

/** Follows another topic through a recording, holding only its messages around the present. */
export class Companion<T> {
  readonly topic: string;
  readonly #surroundings: Surroundings;
  readonly #readers = new Map<Channel, (data: Uint8Array) => T>();
  readonly #held: Logged<T>[] = [];
  #rest: AsyncIterator<RawMessage> | undefined;

  constructor(topic: string, surroundings: Surroundings) {
    this.topic = topic;
    this.#surroundings = surroundings;
  }

  /** The messages logged near a time, or else the last before it and the first after. Times must not go back. */
  async around(time: bigint): Promise<readonly Logged<T>[]> {
    if (this.#rest) return this.#advance(this.#rest, time);
    const recent = await this.#advance(this.#seek(time > WINDOW ? time - WINDOW : undefined), time);
    if (recent.length > 0 && recent[0].logTime <= time) return recent;
    // A latched message may lie far back.
    this.#held.length = 0;
    return this.#advance(this.#seek(undefined), time);
  }

  #seek(start: bigint | undefined): AsyncIterator<RawMessage> {
    this.#rest = this.#surroundings.rawMessages({ topic: this.topic, start })[Symbol.asyncIterator]();
    return this.#rest;
  }

  async #advance(rest: AsyncIterator<RawMessage>, time: bigint): Promise<Logged<T>[]> {
    const held = this.#held;
    for (;;) {
      while (held.length > 1 && held[1].logTime < time - WINDOW) held.shift();
      if (held.length > 0 && held[held.length - 1].logTime > time + WINDOW) return held;
      const next = await rest.next();
      if (next.done) return held;
      const { channel, logTime, data } = next.value;
      const read = this.#readers.get(channel) ?? (await objectReader<T>(channel));
      this.#readers.set(channel, read);
      held.push({ logTime, value: read(data) });
    }
  }
}
