import { allocate } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import type { Pages } from "./pages.js";
import { Row } from "./row.js";

/** The number of the next page, which starts each page of a chain. */
const LINK = 4;
/** Enough for the chains of many rows that are only a few pages long. */
const READ_AHEAD_BYTES = 2 ** 18;

/** Completes long rows from their chains of overflow pages. It keeps one block of pages, so it serves one reader. */
export class Overflow {
  readonly #pages: Pages;
  #first = 0;
  #block: Uint8Array[] = [];

  constructor(pages: Pages) {
    this.#pages = pages;
  }

  /** The same row with all its columns at hand. */
  async complete(row: Row): Promise<Row> {
    const pages = this.#pages;
    const { id, size, local } = row;
    if (local.length === size) return row;
    if (size > pages.present * pages.usable) fail("truncated", `row ${id} has ${size} bytes, more than the file`);
    const record = allocate(size);
    record.set(local);
    const room = pages.usable - LINK;
    let next = row.overflowPage;
    // Chains mostly run straight on. Where one jumps about, read only twice what the last block gave.
    let used = Number.POSITIVE_INFINITY;
    for (let at = local.length; at < size; at += room, used++) {
      if (next === 0) fail("corrupt", `the pages of row ${id} end after ${at} of its ${size} bytes`);
      if (next < this.#first || next >= this.#first + this.#block.length) {
        const ahead = Math.max(Math.ceil((size - at) / room), READ_AHEAD_BYTES / pages.size);
        this.#block = await pages.read(next, Math.min(ahead, 2 * used));
        this.#first = next;
        used = 0;
      }
      const page = this.#block[next - this.#first];
      const end = LINK + Math.min(room, size - at);
      if (page.length < end) fail("truncated", `the file ends within row ${id}, which goes on in page ${next}`);
      record.set(page.subarray(LINK, end), at);
      next = page[0] * 2 ** 24 + ((page[1] << 16) | (page[2] << 8) | page[3]);
    }
    if (next !== 0) fail("corrupt", `the pages of row ${id} go on past its ${size} bytes, or in a circle`);
    return new Row(pages, id, size, record, 0, size, 0);
  }
}
