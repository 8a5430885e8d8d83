import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed } from "../../src/bytes/feed.js";
import type { OpenCloud } from "../../src/codec/format.js";
import type { ReaderOptions } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import type { Batches, Rows } from "../../src/kernels/read-rows.js";
import { checkLimit } from "../../src/limits.js";
import { AXES, FIRST_MODERN_FORMAT, POINT_FORMATS } from "../las/attributes.js";
import { cloudOfRecords, openUncompressed } from "../las/decode.js";
import { type LasHeader, readHeader } from "../las/header.js";
import { isCompressed } from "../las/signature.js";
import { type LazChunk, readChunkTable } from "./chunks.js";
import { ChunkDecoder, loadLazPerf } from "./laz-perf.js";

const LARGEST_BATCH = 1 << 22;
/** Layers of a point format 6 record. Colour, infrared and each extra byte add one. */
const CORE_LAYERS = 9;

/** The reader of LAZ, once laz-perf is at hand. */
export async function loadLazReader(): Promise<OpenCloud> {
  const module = await loadLazPerf();
  return function* openLaz(feed, options) {
    const las = yield* readHeader(feed, options);
    if (!isCompressed(las.block)) return openUncompressed(feed, las, options.onWarning);
    const chunks = las.count > 0 ? yield* readChunkTable(feed, las) : [];
    const checkBounds = boundsCheck(las, options);
    function* readRecords(wanted: number): Batches<Rows> {
      const decoder = new ChunkDecoder(module);
      for (let i = 0, done = 0; done < wanted; done += chunks[i++].count) {
        for (const rows of readChunk(feed, decoder, chunks[i], las, options)) {
          if (rows) checkBounds(rows, chunks[i]);
          yield rows;
        }
      }
    }
    return cloudOfRecords(las, "binary_compressed", readRecords, options.onWarning);
  };
}

function* readChunk(
  feed: Feed,
  decoder: ChunkDecoder,
  chunk: LazChunk,
  las: LasHeader,
  options: ReaderOptions,
): Batches<Rows> {
  const { format, recordLength } = las;
  const damaged = (problem: string): never =>
    fail("corrupt", `the chunk at byte ${chunk.start} is damaged: ${problem}`);
  function guarded<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) damaged("it cannot be decoded");
      throw error;
    }
  }
  checkLimit("maxDecompressedBytes", chunk.count * recordLength, "the size of a chunk's points", options.limits);
  feed.seek(chunk.start);
  yield* feed.fill(chunk.size);
  const bytes = feed.take(chunk.size);
  const isLayered = format >= FIRST_MODERN_FORMAT;
  if (isLayered && !layersFit(bytes, chunk.count, las)) damaged("its count and sizes differ from the chunk table's");
  guarded(() => decoder.open(bytes, format, recordLength));
  const batch = Math.ceil(Math.min(options.batchBytes ?? LARGEST_BATCH, LARGEST_BATCH) / recordLength);
  for (let left = chunk.count; left > 0; left -= batch) {
    const count = Math.min(left, batch);
    const data = guarded(() => decoder.read(count));
    // An arithmetic decoder that has gone astray hardly ever ends on the right byte.
    const isAstray = left === count && !isLayered ? decoder.consumed !== chunk.size : decoder.consumed > chunk.size;
    if (isAstray) damaged(`its points take ${decoder.consumed} bytes, not ${chunk.size}`);
    yield { count, data };
  }
}

/** A layered chunk is its first record, its count, the size of each layer, and the layers. */
function layersFit(bytes: Uint8Array, count: number, { format, recordLength }: LasHeader): boolean {
  const layers = CORE_LAYERS + (format - FIRST_MODERN_FORMAT) + (recordLength - POINT_FORMATS[format].length);
  const view = dataViewOf(bytes);
  let size = recordLength + 4 + 4 * layers;
  if (size > bytes.length || view.getUint32(recordLength, true) !== count) return false;
  for (let i = 1; i <= layers; i++) size += view.getUint32(recordLength + 4 * i, true);
  return size <= bytes.length;
}

/** LAZ has no checksum, so points outside the declared bounds may be the only sign of damage. It warns once. */
function boundsCheck(
  { bounds, grid, recordLength }: LasHeader,
  { onWarning }: ReaderOptions,
): (rows: Rows, chunk: LazChunk) => void {
  let isDone = !onWarning || bounds.flat().every((end) => end === 0);
  return ({ data }, { start }) => {
    const view = dataViewOf(data);
    for (let axis = 0; axis < AXES.length && !isDone; axis++) {
      const { scale, offset } = grid[axis];
      const [least, greatest] = [bounds[axis][0] - Math.abs(scale), bounds[axis][1] + Math.abs(scale)];
      for (let at = 4 * axis; at < data.length && !isDone; at += recordLength) {
        const value = view.getInt32(at, true) * scale + offset;
        isDone = value < least || value > greatest;
      }
      const message = `${AXES[axis]} leaves the header's bounds in the chunk at byte ${start}, which may be damaged`;
      if (isDone) onWarning?.({ code: "damaged", message });
    }
  };
}
