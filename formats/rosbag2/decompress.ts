import { concatBytes } from "../../src/bytes/allocate.js";
import type { Folder } from "../../src/bytes/folder.js";
import { Appender } from "../../src/bytes/sink.js";
import { readUpTo, type Source } from "../../src/bytes/source.js";
import { hasMagic } from "../../src/bytes/text.js";
import type { StoredMessage } from "../../src/codec/container.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { checkAborted, located, quote } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import { isCutOff } from "../shared/sqlite/table.js";

const PIECE_BYTES = 2 ** 20;

/** Whether bytes start with a zstd frame. */
export function isZstd(start: Uint8Array): boolean {
  return hasMagic(start, "\x28\xb5\x2f\xfd");
}

/** The content of a file that is zstd as a whole: in the spool where there is one, else in memory. */
export async function decompressFile(
  source: Source,
  spool: Folder["spool"],
  options: RecordingOptions,
): Promise<Source> {
  if (spool) {
    return spool(async (sink) => {
      const file = new Appender(sink, options.signal);
      for await (const piece of contentOf(source, options)) await file.append([piece]);
    });
  }
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of contentOf(source, options)) {
    pieces.push(piece);
    size += piece.length;
    checkLimit("maxDecompressedBytes", size, "the size of the decompressed file so far", options.limits);
  }
  function read(offset: number, length: number): Uint8Array {
    const first = Math.floor(offset / PIECE_BYTES);
    const parts = pieces.slice(first, Math.ceil((offset + length) / PIECE_BYTES)).map((piece, i) => {
      const start = offset - (first + i) * PIECE_BYTES;
      return piece.subarray(Math.max(start, 0), start + length);
    });
    return concatBytes(parts);
  }
  return { size, read };
}

// All pieces but the last have PIECE_BYTES.
async function* contentOf(source: Source, options: RecordingOptions): AsyncGenerator<Uint8Array> {
  async function* compressed(): AsyncGenerator<Uint8Array> {
    for (let done = 0; done < source.size; done += PIECE_BYTES) {
      checkAborted(options.signal);
      options.onProgress?.({ done, total: source.size });
      yield await readUpTo(source, done, PIECE_BYTES);
    }
  }
  const { decompressZstdStream } = await import("../shared/compression/zstd.js");
  let blocks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const block of decompressZstdStream(compressed())) {
      blocks.push(block);
      size += block.length;
      if (size < PIECE_BYTES) continue;
      const joined = concatBytes(blocks);
      [blocks, size] = [[joined.subarray(PIECE_BYTES)], size - PIECE_BYTES];
      yield joined.subarray(0, PIECE_BYTES);
    }
  } catch (error) {
    if (isCutOff(error)) options.onWarning?.({ code: "truncated", message: error.message });
    else skipOrThrow(error, "decompressing it", "the rest of a file", options);
  }
  yield concatBytes(blocks);
}

/** Whether rosbag2 compressed a message. CDR starts with a zero byte, so it needs no metadata to tell. */
export function isCompressed({ channel, data }: StoredMessage, isDeclared: boolean): boolean {
  return channel.encoding === "cdr" ? data[0] === 0x28 && isZstd(data) : isDeclared;
}

/** The data of a message that is one zstd frame. */
export async function decompressMessage(message: StoredMessage, limits: Limits | undefined): Promise<Uint8Array> {
  const { decompressZstd } = await import("../shared/compression/zstd.js");
  try {
    return await decompressZstd(message.data, limits);
  } catch (error) {
    throw located(error, `a message of ${quote(message.channel.topic)}`);
  }
}
