import { dataViewOf } from "../../src/bytes/allocate.js";
import { readRange, readUpTo, type Source } from "../../src/bytes/source.js";
import { checkAborted, fail, located } from "../../src/errors.js";
import { classicReader, FILE_HEADER_BYTES } from "./classic.js";
import { pcapngReader, SECTION } from "./pcapng.js";
import { type LinkFrame, LONGEST_RECORD, type RecordReader } from "./records.js";

/** A place in a capture from which it can be read. */
export interface Position {
  readonly offset: number;
  readonly reader: RecordReader;
}

const WINDOW_BYTES = 2 ** 20;

/** Where a capture's records begin. */
export async function firstPosition(source: Source): Promise<Position> {
  const header = dataViewOf(await readRange(source, 0, FILE_HEADER_BYTES, "the capture's header"));
  if (header.getUint32(0) === SECTION) return { offset: 0, reader: pcapngReader() };
  return { offset: FILE_HEADER_BYTES, reader: classicReader(header) };
}

/** Visits the frames up to byte `end`, a window at a time. Returns where the last whole record ends. */
export async function walkFrames(
  source: Source,
  { offset, reader }: Position,
  end: number,
  signal: AbortSignal | undefined,
  visit: (frame: LinkFrame, start: Position, end: number) => void,
): Promise<number> {
  let needed = reader.headBytes;
  while (offset + needed <= end) {
    checkAborted(signal);
    const window = await readUpTo(source, offset, Math.min(Math.max(needed, WINDOW_BYTES), end - offset));
    const view = dataViewOf(window);
    try {
      for (let at = 0; ; at += needed, offset += needed) {
        needed = reader.headBytes;
        if (at + needed > window.length) break;
        needed = reader.lengthOf(view, at);
        if (needed < reader.headBytes || needed > LONGEST_RECORD) fail("corrupt", `it claims ${needed} bytes`);
        if (at + needed > window.length) break;
        const found = reader.read(window.subarray(at, at + needed));
        if (found && "data" in found) visit(found, { offset, reader }, offset + needed);
        else reader = found ?? reader;
      }
    } catch (error) {
      throw located(error, `the record at byte ${offset}`);
    }
  }
  return offset;
}
