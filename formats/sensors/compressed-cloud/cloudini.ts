// Cloudini: a header, then chunks of coded values, each compressed alone. https://github.com/facontidavide/cloudini

import { allocate } from "../../../src/bytes/allocate.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { fail, located, quote } from "../../../src/errors.js";
import { checkLimit, type Limits } from "../../../src/limits.js";
import { decompressLz4Block } from "../../shared/compression/lz4.js";
import { type CloudiniHeader, readCloudiniHeader } from "./cloudini-header.js";
import { decodeValues } from "./cloudini-values.js";
import type { CompressedPointCloud2Like, Expanded } from "./message.js";

const CHUNK_POINTS = 32_768;
/** The most that a coded value takes, and that a field adds to a chunk. */
const LONGEST_VALUE = 11;
const FIELD_OVERHEAD = 8;

interface Chunk {
  bytes: Uint8Array;
  at: number;
  firstPoint: number;
  points: number;
}

/** The points of Cloudini's data. Its own header counts, since the encoder may have dropped fields and points. */
export async function expandCloudini(
  bytes: Uint8Array,
  message: CompressedPointCloud2Like,
  { limits, onWarning }: DecodeOptions,
): Promise<Expanded> {
  const reader = new ByteReader(bytes);
  const header = readCloudiniHeader(reader, limits);
  const { width, height, pointStep, fields } = header;
  checkLimit("maxDecompressedBytes", width * height * pointStep, "the size of the Cloudini cloud", limits);
  const chunks = chunksOf(reader, header);
  const data = allocate(width * height * pointStep);
  for (const chunk of chunks) {
    const target = data.subarray(chunk.firstPoint * pointStep, (chunk.firstPoint + chunk.points) * pointStep);
    try {
      decodeValues(await valuesOf(chunk, header, limits), header, chunk.points, target);
    } catch (error) {
      throw located(error, `the Cloudini chunk at byte ${chunk.at}`);
    }
  }
  const stored = new Set(fields.map(({ name }) => name));
  for (const { name, count = 1 } of Array.from(message.fields)) {
    if (name === "_" || (stored.has(name) && count <= 1)) continue;
    const amount = stored.has(name) ? `only the first of the ${count} values` : "no values";
    onWarning?.({ code: "incomplete", message: `Cloudini stored ${amount} of field ${quote(String(name))}` });
  }
  return { data, width, height, fields, point_step: pointStep, row_step: 0 };
}

function chunksOf(reader: ByteReader, { version, width, height }: CloudiniHeader): Chunk[] {
  const total = width * height;
  if (version === 2) {
    return total === 0
      ? []
      : [{ bytes: reader.whole.subarray(reader.at), at: reader.at, firstPoint: 0, points: total }];
  }
  const chunks: Chunk[] = [];
  for (let firstPoint = 0; firstPoint < total; firstPoint += CHUNK_POINTS) {
    const points = Math.min(CHUNK_POINTS, total - firstPoint);
    chunks.push({ at: reader.at, bytes: reader.sizedBytes("a Cloudini chunk"), firstPoint, points });
  }
  if (total > 0 && reader.remaining > 0) {
    fail("corrupt", `${reader.remaining} bytes follow Cloudini's ${width} × ${height} points, at byte ${reader.at}`);
  }
  return chunks;
}

async function valuesOf(
  { bytes, points }: Chunk,
  { compression, fields }: CloudiniHeader,
  limits: Limits | undefined,
): Promise<Uint8Array> {
  if (compression === "NONE") return bytes;
  if (compression === "ZSTD") return (await import("../../shared/compression/zstd.js")).decompressZstd(bytes, limits);
  return decompressLz4Block(bytes, fields.length * (points * LONGEST_VALUE + FIELD_OVERHEAD));
}
