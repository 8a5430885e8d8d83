import type { Limits } from "../../../src/limits.js";
import { readPointCloud2 } from "../../../src/ros/pointcloud2/decode.js";
import { type Wire, WireWriter } from "../../../src/ros/wire.js";
import { compressZstd } from "../../shared/compression/zstd.js";

const CDR_HEADER_BYTES = 4;
const LENGTH_BYTES = 4;

/** A serialized PointCloud2 as a `CompressedPointCloud2` in zstd. The types agree up to the data, so that is copied. */
export async function compressSerialized(message: Uint8Array, wire: Wire, limits?: Limits): Promise<Uint8Array> {
  const { data, is_dense } = readPointCloud2(message, { wire, limits });
  const frame = await compressZstd(data);
  const head = message.subarray(0, data.byteOffset - message.byteOffset - LENGTH_BYTES);
  const isBigEndian = wire === "cdr" && message[1] === 0;
  const writer = new WireWriter(wire, isBigEndian, head.length + frame.length + 32);
  writer.bytes(head.subarray(wire === "cdr" ? CDR_HEADER_BYTES : 0));
  return writer.uint32(frame.length).bytes(frame).uint8(Number(is_dense)).text("zstd").finish();
}
