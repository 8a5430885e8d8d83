import { dataViewOf } from "../../../src/bytes/allocate.js";
import { readRange, type Source } from "../../../src/bytes/source.js";
import { checkAborted, fail } from "../../../src/errors.js";

/** What the committed transactions of a write-ahead log hold. */
export interface Wal {
  readonly source: Source;
  /** Where the newest version of each page starts. */
  readonly positions: ReadonlyMap<number, number>;
  /** The size of the database after the last commit; 0 where there is none. */
  readonly pageCount: number;
  /** The first byte of the header or frame that is cut short or fails its checksum. Nothing after it counts. */
  readonly brokenAt?: number;
}

/** The bytes before each page in the log. */
export const FRAME_HEADER = 24;

const HEADER = 32;
/** Its lowest bit is set where checksums take words as big-endian. */
const MAGIC = 0x377f0682;
const VERSION = 3007000;
const BLOCK_BYTES = 2 ** 20;

/** A log's running checksum. */
class Checksum {
  #first = 0;
  #second = 0;
  readonly #littleEndian: boolean;

  constructor(littleEndian: boolean) {
    this.#littleEndian = littleEndian;
  }

  add(view: DataView, start: number, length: number): this {
    let [first, second] = [this.#first, this.#second];
    for (let at = start; at < start + length; at += 8) {
      first = (first + view.getInt32(at, this.#littleEndian) + second) | 0;
      second = (second + view.getInt32(at + 4, this.#littleEndian) + first) | 0;
    }
    [this.#first, this.#second] = [first, second];
    return this;
  }

  isAt(view: DataView, at: number): boolean {
    return this.#first === view.getInt32(at) && this.#second === view.getInt32(at + 4);
  }
}

/** Finds the committed pages of a `-wal` file, as SQLite does when it recovers a database. */
export async function readWal(source: Source, pageSize: number, signal: AbortSignal | undefined): Promise<Wal> {
  const positions = new Map<number, number>();
  let pageCount = 0;
  const result = (brokenAt?: number): Wal => ({ source, positions, pageCount, brokenAt });
  if (source.size < HEADER) return result(source.size > 0 ? 0 : undefined);
  const header = dataViewOf(await readRange(source, 0, HEADER, "the log's header"));
  const magic = header.getUint32(0);
  const checksum = new Checksum(magic === MAGIC).add(header, 0, 24);
  if (magic >>> 1 !== MAGIC >>> 1 || !checksum.isAt(header, 24)) return result(0);
  if (header.getUint32(4) !== VERSION) fail("unsupported", `its -wal file has version ${header.getUint32(4)}`);
  if (header.getUint32(8) !== pageSize) {
    fail("corrupt", `its pages have ${pageSize} bytes, but those of its -wal file have ${header.getUint32(8)}`);
  }

  const salt = header.getBigUint64(16);
  const frameSize = FRAME_HEADER + pageSize;
  const uncommitted = new Map<number, number>();
  let position = HEADER;
  while (position + frameSize <= source.size) {
    checkAborted(signal);
    const length = Math.floor(Math.min(BLOCK_BYTES, source.size - position) / frameSize) * frameSize;
    const block = dataViewOf(await readRange(source, position, length, "the log"));
    for (let at = 0; at < length; at += frameSize, position += frameSize) {
      // A log is reused from its start under a new salt, so older frames may follow the last one.
      if (block.getBigUint64(at + 8) !== salt) return result();
      checksum.add(block, at, 8).add(block, at + FRAME_HEADER, pageSize);
      if (!checksum.isAt(block, at + 16)) return result(position);
      uncommitted.set(block.getUint32(at), position + FRAME_HEADER);
      if (block.getUint32(at + 4) === 0) continue;
      pageCount = block.getUint32(at + 4);
      for (const [page, start] of uncommitted) positions.set(page, start);
      uncommitted.clear();
    }
  }
  return result(position < source.size ? position : undefined);
}
