import { hasMagic } from "../../../src/bytes/text.js";
import type { Cloud } from "../../../src/cloud.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { warnOfUnknown } from "../../../src/codec/unknown-options.js";
import { fail, quote } from "../../../src/errors.js";
import { requireMembers } from "../../../src/ros/message-parts.js";
import {
  dataOf,
  fromPointCloud2,
  type PointCloud2,
  type PointCloud2Like,
  type ToPointCloud2Options,
  toPointCloud2,
} from "../../../src/ros/pointcloud2/message.js";

/** The type of all the ROS 2 plugins, as ROS 1 would spell it. */
export const COMPRESSED_TYPE = "point_cloud_interfaces/CompressedPointCloud2";

/** A `CompressedPointCloud2` as any ROS client gives it. */
export interface CompressedPointCloud2Like extends Omit<PointCloud2Like, "data"> {
  compressed_data: PointCloud2Like["data"];
  /** `"zstd"`, `"zlib"`, `"cloudini"` or `"draco"`. ROS 1 has none. */
  format?: string;
}

/** A `point_cloud_interfaces/msg/CompressedPointCloud2`, ready to publish. */
export interface CompressedPointCloud2 extends Omit<PointCloud2, "data"> {
  compressed_data: Uint8Array;
  format: string;
}

/** The points of a message, with whatever the compression has changed about their shape and layout. */
export type Expanded = Partial<PointCloud2Like> & { data: Uint8Array };

const FORMATS = ["zstd", "zlib", "cloudini", "draco"];

/** The cloud of a `CompressedPointCloud2` in zstd, zlib, Cloudini or Draco. Each one's code is loaded on first use. */
export async function fromCompressedPointCloud2(
  message: CompressedPointCloud2Like,
  options: DecodeOptions = {},
): Promise<Cloud> {
  requireMembers(message, "a CompressedPointCloud2", {
    compressed_data: "value",
    height: "count",
    width: "count",
    fields: "list",
    point_step: "count",
  });
  warnOfUnknown(options, ["limits", "onWarning"]);
  const known = { limits: options.limits, onWarning: options.onWarning };
  return fromPointCloud2({ ...message, ...(await expand(message, known)) }, known);
}

async function expand(message: CompressedPointCloud2Like, options: DecodeOptions): Promise<Expanded> {
  const { format, width, height } = message;
  const bytes = dataOf(message.compressed_data);
  // Another format may well use one of these inside, on bytes that are not the points.
  if (format && !FORMATS.includes(String(format).toLowerCase())) {
    const problem = `the cloud is compressed as ${quote(String(format))}, and only ${FORMATS.join(", ")} can be read`;
    fail("unsupported", `${problem}; \`exclude\` leaves a topic out`);
  }
  if (bytes.length === 0) {
    if (width * height === 0) return { data: bytes };
    fail("truncated", `the message has no compressed data for its ${width} × ${height} points`);
  }
  if (hasMagic(bytes, "DRACO")) return (await import("./draco.js")).expandDraco(bytes, message, options);
  if (hasMagic(bytes, "CLOUDINI_V")) return (await import("./cloudini.js")).expandCloudini(bytes, message, options);
  if (hasMagic(bytes, "\x28\xb5\x2f\xfd")) {
    return { data: await (await import("../../shared/compression/zstd.js")).decompressZstd(bytes, options.limits) };
  }
  const { inflate, wrapperOf } = await import("../../shared/compression/deflate.js");
  const wrapper = wrapperOf(bytes);
  if (wrapper) return { data: await inflate(bytes, wrapper, options.limits) };
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  return fail("corrupt", `the compressed data starts with ${start}, unlike ${format || FORMATS.join(", ")}`);
}

/** A message object with the cloud's bytes in zstd, as `zstd_point_cloud_transport` publishes it. It loses no bit. */
export async function toCompressedPointCloud2(
  cloud: Cloud,
  options: Omit<ToPointCloud2Options, "json"> = {},
): Promise<CompressedPointCloud2> {
  const { data, ...rest } = toPointCloud2(cloud, { ...options, json: false });
  const { compressZstd } = await import("../../shared/compression/zstd.js");
  return { ...rest, compressed_data: await compressZstd(data), format: "zstd" };
}
