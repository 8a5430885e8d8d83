import { dataViewOf } from "../../src/bytes/allocate.js";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readRange, readUpTo, type Source } from "../../src/bytes/source.js";
import { decodeText } from "../../src/bytes/text.js";
import { fail } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import { joinStamp } from "../../src/stamp.js";

/** The kinds of record in a bag. */
export const Op = { MESSAGE: 2, BAG_HEADER: 3, INDEX: 4, CHUNK: 5, CHUNK_INFO: 6, CONNECTION: 7 } as const;

const EQUALS = 0x3d;

/** A record's header: `name=value` pairs, each after its length. Every message has one, so it is read in place. */
export class RecordHeader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #start: number;
  readonly #end: number;

  /** The header from `start` to `end` of these bytes. The headers of a chunk share its `view`. */
  constructor(bytes: Uint8Array, start = 0, end = bytes.length, view = dataViewOf(bytes)) {
    this.#bytes = bytes;
    this.#view = view;
    this.#start = start;
    this.#end = end;
  }

  get op(): number {
    return this.#view.getUint8(this.#require("op", 1));
  }

  uint32(name: string): number {
    return this.#view.getUint32(this.#require(name, 4), true);
  }

  uint64(name: string): number {
    return Number(this.#view.getBigUint64(this.#require(name, 8), true));
  }

  time(name: string): bigint {
    const at = this.#require(name, 8);
    return joinStamp(this.#view.getUint32(at, true), this.#view.getUint32(at + 4, true));
  }

  /** Every pair, for the headers that hold text. */
  entries(): Map<string, Uint8Array> {
    const entries = new Map<string, Uint8Array>();
    for (let at = this.#start; at < this.#end; at = this.#endOfPair(at)) {
      const pair = this.#bytes.subarray(at + 4, this.#endOfPair(at));
      const equals = pair.indexOf(EQUALS);
      if (equals < 0) fail("bad-data", 'a field of a record\'s header has no "="');
      entries.set(decodeText(pair.subarray(0, equals)), pair.subarray(equals + 1));
    }
    return entries;
  }

  text(name: string): string {
    return decodeText(this.entries().get(name) ?? fail("bad-data", `a record's header has no "${name}"`));
  }

  #endOfPair(at: number): number {
    const end = at + 4 <= this.#end ? at + 4 + this.#view.getUint32(at, true) : Infinity;
    return end <= this.#end ? end : fail("bad-data", "a field runs past the end of its record's header");
  }

  #require(name: string, size: number): number {
    const bytes = this.#bytes;
    for (let at = this.#start, end = 0; at < this.#end; at = end) {
      end = this.#endOfPair(at);
      const value = at + 4 + name.length + 1;
      let matches = value + size === end && bytes[value - 1] === EQUALS;
      for (let i = 0; matches && i < name.length; i++) matches = bytes[at + 4 + i] === name.charCodeAt(i);
      if (matches) return value;
    }
    return fail("bad-data", `a record's header has no "${name}" of ${size} bytes`);
  }
}

/** A record in memory. */
export interface BagRecord {
  header: RecordHeader;
  data: Uint8Array;
}

/** The next record in memory. */
export function readRecord(reader: ByteReader): BagRecord {
  const start = reader.skip(reader.uint32("a record's header"), "a record's header");
  return {
    header: new RecordHeader(reader.whole, start, reader.at, reader.view),
    data: reader.sizedBytes("a record's data"),
  };
}

/** A record in the file, whose data has not been read and may run past the file's end. */
export interface RecordHead {
  header: RecordHeader;
  dataStart: number;
  dataLength: number;
}

const USUAL_HEADER = 256;

/** The header of the record at a position. */
export async function readRecordHead(
  source: Source,
  position: number,
  limits: Limits | undefined,
): Promise<RecordHead> {
  let bytes = await readUpTo(source, position, USUAL_HEADER);
  const length = new ByteReader(bytes).uint32("a record");
  checkLimit("maxHeaderBytes", length, "the length of a record's header", limits);
  if (length + 8 > bytes.length) bytes = await readRange(source, position, length + 8, "a record's header");
  const reader = new ByteReader(bytes);
  const header = new RecordHeader(reader.sizedBytes("a record's header"));
  return { header, dataLength: reader.uint32("a record"), dataStart: position + reader.at };
}
