import { concatBytes } from "../../bytes/allocate.js";
import type { Cloud } from "../../cloud.js";
import type { LossOptions } from "../../report.js";
import { splitStamp } from "../../stamp.js";
import { type Wire, WireWriter } from "../wire.js";
import { toPointCloud2 } from "./message.js";

/** How a PointCloud2 is serialized. */
export interface EncodePointCloud2Options extends LossOptions {
  wire: Wire;
  /** Big-endian CDR. It concerns the message around the points; their own order is the cloud's `isBigEndian`. */
  bigEndian?: boolean;
}

/** Serializes a cloud as a `sensor_msgs/PointCloud2`, in the cloud's own layout. */
export function encodePointCloud2(cloud: Cloud, options: EncodePointCloud2Options): Uint8Array<ArrayBuffer> {
  const writer = new WireWriter(options?.wire, options?.bigEndian ?? false);
  const message = toPointCloud2(cloud, { ...options, ros: options.wire === "ros1" ? 1 : 2 });
  const [seconds, nanoseconds] = splitStamp(cloud.stamp ?? 0n);
  if (message.header.seq !== undefined) writer.uint32(message.header.seq);
  writer.uint32(seconds >>> 0).uint32(nanoseconds);
  writer.text(message.header.frame_id).uint32(message.height).uint32(message.width).uint32(message.fields.length);
  for (const { name, offset, datatype, count } of message.fields) {
    writer.text(name).uint32(offset).uint8(datatype).uint32(count);
  }
  writer.uint8(Number(message.is_bigendian)).uint32(message.point_step).uint32(message.row_step);
  writer.uint32(message.data.length);
  const pieces = [writer.finish(), message.data, Uint8Array.of(Number(message.is_dense))];
  return concatBytes(pieces) as Uint8Array<ArrayBuffer>;
}
