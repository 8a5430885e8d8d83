import type { Channel, StoredMessage } from "../../codec/container.js";
import type { TypeVersion } from "../../ros/messages/translate.js";

const MOST_HELD_BYTES = 2 ** 23;
/** About what a held message takes beside its data. */
const MESSAGE_BYTES = 128;

/**
 * Finds which version of a standard type a channel without a definition has. A schema is written before its messages,
 * so those that fit several versions, as an empty `MarkerArray` does, wait for one that tells.
 */
export class VersionPicker {
  readonly #versions: readonly TypeVersion[];
  #candidates: readonly TypeVersion[];
  #held: StoredMessage[] | undefined = [];
  #heldBytes = 0;

  constructor(versions: readonly TypeVersion[]) {
    this.#versions = versions;
    this.#candidates = versions;
  }

  /** That of the newest version which fits the messages so far. */
  get channel(): Channel {
    return this.#candidates[0].channel;
  }

  /** The messages that can be written now, each on its version's channel. */
  take(message: StoredMessage): StoredMessage[] {
    const fits = (version: TypeVersion): boolean => version.fits(message.data);
    if (!this.#held) {
      const version = fits(this.#candidates[0]) ? undefined : this.#versions.find(fits);
      return [{ ...message, channel: version?.channel ?? this.channel }];
    }
    const fitting = this.#candidates.filter(fits);
    if (fitting.length > 0) this.#candidates = fitting;
    // A copy, since a view would keep its whole chunk.
    this.#held.push({ ...message, data: new Uint8Array(message.data) });
    this.#heldBytes += MESSAGE_BYTES + message.data.length;
    return this.#candidates.length === 1 || this.#heldBytes > MOST_HELD_BYTES ? this.settle() : [];
  }

  /** Stops waiting, and gives the messages that were held. */
  settle(): StoredMessage[] {
    const held = this.#held ?? [];
    this.#held = undefined;
    return held.flatMap((message) => this.take(message));
  }
}
