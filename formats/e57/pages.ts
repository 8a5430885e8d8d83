import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import { crcOf } from "../../src/bytes/crc.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { fail } from "../../src/errors.js";

const CHECKSUM_BYTES = 4;
const crc32c = crcOf(0x82f63b78);

/** A file as pages that each end in a checksum. Logical positions count the bytes without the checksums. */
export class E57Pages {
  /** The logical length. */
  readonly size: number;
  readonly #feed: Feed;
  readonly #pageSize: number;
  readonly #payload: number;

  constructor(feed: Feed, pageSize: number) {
    this.#feed = feed;
    this.#pageSize = pageSize;
    this.#payload = pageSize - CHECKSUM_BYTES;
    this.size = Math.floor(feed.size / pageSize) * this.#payload;
  }

  /** The logical position of a byte of the file. */
  logical(physical: number): number {
    if (physical % this.#pageSize >= this.#payload) fail("bad-header", `offset ${physical} lies in a page's checksum`);
    return physical - CHECKSUM_BYTES * Math.floor(physical / this.#pageSize);
  }

  /** The byte of the file at a logical position. */
  physical(logical: number): number {
    return logical + CHECKSUM_BYTES * Math.floor(logical / this.#payload);
  }

  /** A copy of logical bytes, whose pages have been checked. `what` reads "the XML section". */
  *read(start: number, length: number, what: string): Reading<Uint8Array> {
    if (start + length > this.size) {
      const place = `${length} bytes from byte ${this.physical(start)}`;
      fail("truncated", `${what} takes ${place}, but the file ends at byte ${this.#feed.size}`);
    }
    const [pageSize, payload] = [this.#pageSize, this.#payload];
    const first = Math.floor(start / payload);
    const count = Math.ceil((start + length) / payload) - first;
    this.#feed.seek(first * pageSize);
    yield* this.#feed.fill(count * pageSize);
    const pages = this.#feed.take(count * pageSize);
    const view = dataViewOf(pages);
    const bytes = allocateUnfilled(count * payload);
    for (let i = 0; i < count; i++) {
      const page = pages.subarray(i * pageSize, i * pageSize + payload);
      // Alone in the format, the checksum is big-endian.
      const [stored, computed] = [view.getUint32(i * pageSize + payload), crc32c(page, 0)];
      if (stored !== computed) {
        const values = `is 0x${stored.toString(16)}, but the bytes give 0x${computed.toString(16)}`;
        fail("corrupt", `the checksum of the page at byte ${(first + i) * pageSize} ${values}`);
      }
      bytes.set(page, i * payload);
    }
    return bytes.subarray(start % payload, (start % payload) + length);
  }
}

/** An offset or length. One beyond 2^53 is rounded, and still lies beyond any file. */
export function sizeAt(bytes: Uint8Array, at: number): number {
  return Number(dataViewOf(bytes).getBigUint64(at, true));
}
