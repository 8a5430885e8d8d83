import { dataViewOf } from "../../../src/bytes/allocate.js";
import { readRange, readUpTo, type Source } from "../../../src/bytes/source.js";
import { decodeText, hasMagic } from "../../../src/bytes/text.js";
import { fail } from "../../../src/errors.js";
import { FRAME_HEADER, readWal, type Wal } from "./wal.js";

/** The bytes of the file's header, which starts page 1. */
export const FILE_HEADER = 100;

/** The most bytes of pages that one read fetches. */
const LONGEST_READ = 2 ** 22;

const MAGIC = "SQLite format 3\0";
const LEAST_USABLE = 480;
/** SQLite leaves the page at this byte unused, for its locks. */
const LOCK_BYTE = 2 ** 30;

/** Whether a file's first bytes are those of a database, or all that is left of them. */
export function isSqlite(start: Uint8Array): boolean {
  return hasMagic(start, MAGIC.slice(0, start.length));
}

/** The pages of a database as its last commit left them. They are numbered from 1. */
export class Pages {
  readonly size: number;
  /** The bytes of a page before those that are reserved for extensions. */
  readonly usable: number;
  /** How many there should be. */
  readonly count: number;
  /** How many the file and its log can hold at most. */
  readonly present: number;
  /** Whether the file ends before its last page. */
  readonly isCut: boolean;
  /** Whether unused pages may still hold deleted rows. */
  readonly hasFreePages: boolean;
  readonly decodeText: (bytes: Uint8Array) => string;
  readonly wal: Wal | undefined;
  readonly #source: Source;

  static async open(source: Source, log: Source | undefined, signal: AbortSignal | undefined): Promise<Pages> {
    let header = await readUpTo(source, 0, FILE_HEADER);
    if (!isSqlite(header)) fail("bad-header", 'a database starts with "SQLite format 3"');
    if (header.length < FILE_HEADER) fail("truncated", `the file ends after ${source.size} bytes, within its header`);
    const stated = dataViewOf(header).getUint16(16);
    const size = stated === 1 ? 2 ** 16 : stated;
    if (size < 512 || size & (size - 1)) fail("bad-header", `its page size is ${size}, not a power of two from 512`);
    const wal = log && (await readWal(log, size, signal));
    const newer = wal?.positions.get(1);
    if (wal && newer) header = await readRange(wal.source, newer, FILE_HEADER, "the header");
    return new Pages(source, size, dataViewOf(header), wal);
  }

  private constructor(source: Source, size: number, header: DataView, wal: Wal | undefined) {
    this.#source = source;
    this.wal = wal;
    this.size = size;
    this.usable = size - header.getUint8(20);
    if (this.usable < LEAST_USABLE) fail("bad-header", `its pages have only ${this.usable} usable bytes`);
    if (header.getUint8(19) > 2) fail("unsupported", `its SQLite file format is version ${header.getUint8(19)}`);
    // Old versions of SQLite left the count stale, which these two counters reveal.
    const stated = header.getUint32(24) === header.getUint32(92) ? header.getUint32(28) : 0;
    this.count = wal?.pageCount || stated || Math.ceil(source.size / size);
    this.present = Math.min(this.count, Math.ceil(source.size / size) + (wal?.positions.size ?? 0) + 1);
    let absent = Math.floor(source.size / size) + 1;
    while (wal?.positions.has(absent) || absent === LOCK_BYTE / size + 1) absent++;
    this.isCut = absent <= this.count;
    this.hasFreePages = header.getUint32(36) > 0;
    const encoding = [undefined, undefined, "utf-16le", "utf-16be"][header.getUint32(56)];
    this.decodeText = encoding ? (bytes) => new TextDecoder(encoding).decode(new Uint8Array(bytes)) : decodeText;
  }

  /** Up to `count` pages from `first` on. Those past the end of a file that was cut are short or empty. */
  async read(first: number, count: number): Promise<Uint8Array[]> {
    if (first < 1 || first > this.count) fail("corrupt", `page ${first} is needed, but there are ${this.count} pages`);
    const limit = Math.min(first + count, first + LONGEST_READ / this.size, this.count + 1);
    const pages: Uint8Array[] = [];
    const logged = (page: number): number | undefined => this.wal?.positions.get(page);
    for (let page = first, run = 1; page < limit; page += run) {
      const position = logged(page);
      const step = position ? this.size + FRAME_HEADER : this.size;
      run = 1;
      while (page + run < limit && logged(page + run) === (position && position + run * step)) run++;
      const source = this.wal && position ? this.wal.source : this.#source;
      const bytes = await readUpTo(source, position ?? (page - 1) * this.size, (run - 1) * step + this.size);
      for (let i = 0; i < run; i++) pages.push(bytes.subarray(i * step, i * step + this.size));
    }
    return pages;
  }
}
