import { bytesOf } from "../../bytes/allocate.js";
import { fromBase64, toBase64 } from "../../bytes/base64.js";
import { type Cloud, pointBytes } from "../../cloud.js";
import { withDistinctNames } from "../../codec/column-names.js";
import { reportUnheld } from "../../codec/holds.js";
import type { DecodeOptions } from "../../codec/options.js";
import { warnOfUnknown } from "../../codec/unknown-options.js";
import type { Datatype } from "../../datatype.js";
import { fail } from "../../errors.js";
import type { Field } from "../../field.js";
import { checkLimit } from "../../limits.js";
import { type LossOptions, reportingLosses } from "../../report.js";
import { formatStamp, splitStamp } from "../../stamp.js";
import { validateCloud } from "../../validate.js";
import type { RosTimeLike } from "../time.js";
import { stampOf } from "../time.js";

/** A `sensor_msgs/PointCloud2` as Foxglove's deserializers, rclnodejs, rosnodejs or rosbridge give it. */
export interface PointCloud2Like {
  header?: { stamp?: RosTimeLike; frame_id?: string };
  height: number;
  width: number;
  fields: ArrayLike<{ name: string; offset: number; datatype: number; count?: number }>;
  is_bigendian?: boolean;
  point_step: number;
  row_step?: number;
  /** Bytes in any form; a string is base64. */
  data: ArrayBufferView | ArrayBuffer | readonly number[] | string | { type: "Buffer"; data: readonly number[] };
  is_dense?: boolean;
}

/** A `sensor_msgs/PointCloud2`, ready to publish. */
export interface PointCloud2<Data = Uint8Array> {
  header: { seq?: number; stamp: RosTimeLike; frame_id: string };
  height: number;
  width: number;
  fields: Field[];
  is_bigendian: boolean;
  point_step: number;
  row_step: number;
  data: Data;
  is_dense: boolean;
}

/** The cloud of a message object. It shares the message's bytes, where those are a typed array or a buffer. */
export function fromPointCloud2(message: PointCloud2Like, options: DecodeOptions = {}): Cloud {
  for (const key of ["height", "width", "fields", "point_step", "data"] as const) {
    if (message?.[key] == null) fail("bad-argument", `expected a PointCloud2 message, but it has no ${key}`);
  }
  warnOfUnknown(options, ["limits", "onWarning"]);
  const { header, width, height, point_step: pointStep, row_step: declaredRowStep = 0 } = message;
  if (!Number.isInteger(message.fields.length)) fail("bad-argument", "the message's fields are not a list");
  checkLimit("maxFields", message.fields.length, "the number of fields", options.limits);
  const data = dataOf(message.data);
  const rowSize = width * pointStep;
  const cloud: Cloud = {
    fields: withDistinctNames(fieldsOf(message), options.onWarning),
    width,
    height,
    pointStep,
    // Drivers often leave row_step wrong, so it counts only where the data has room for padding.
    rowStep: height <= 1 || rowSize === 0 || data.length <= rowSize * height ? rowSize : declaredRowStep,
    isBigEndian: Boolean(message.is_bigendian),
    isDense: Boolean(message.is_dense),
    data,
  };
  if (header?.frame_id != null) cloud.frameId = header.frame_id;
  if (header?.stamp != null) cloud.stamp = stampOf(header.stamp);
  validateCloud(cloud);
  const paddedRow = rowSize === 0 ? 0 : Math.max(cloud.rowStep, declaredRowStep);
  if (data.length > paddedRow * height) {
    const used = `${width} × ${height} points take only ${cloud.rowStep * height}`;
    options.onWarning?.({ code: "trailing-data", message: `the data has ${data.length} bytes, but ${used}` });
  }
  if (data.length > cloud.rowStep * height) cloud.data = data.subarray(0, cloud.rowStep * height);
  return cloud;
}

function fieldsOf(message: PointCloud2Like): Field[] {
  const fields: Field[] = [];
  for (let i = 0; i < message.fields.length; i++) {
    const { name, offset, datatype, count } = message.fields[i];
    // PCL names padding "_", and some drivers leave entries of the list unfilled.
    if (name === "_" || (name === "" && !(datatype > 0))) continue;
    fields.push({ name, offset, datatype: datatype as Datatype, count: count || 1 });
  }
  return fields;
}

/** The bytes of a message object, in whichever form it has them. */
export function dataOf(data: PointCloud2Like["data"]): Uint8Array {
  if (typeof data === "string") return fromBase64(data);
  if (ArrayBuffer.isView(data) || isBuffer(data)) return bytesOf(data);
  const numbers = typeof data === "object" && "data" in data ? data.data : data;
  if (!Array.isArray(numbers)) fail("bad-argument", "the message's data is neither bytes, numbers nor base64");
  const stray = numbers.findIndex((byte) => !Number.isInteger(byte) || byte < -128 || byte > 255);
  if (stray >= 0) fail("bad-data", `data[${stray}] is ${numbers[stray]}, which is no byte`);
  return Uint8Array.from(numbers);
}

// `instanceof` would miss a shared buffer, or one from another realm.
function isBuffer(data: object): data is ArrayBuffer {
  return "byteLength" in Object(data);
}

/** Which client a message object is for. */
export interface ToPointCloud2Options extends LossOptions {
  /** The stamp is `{ sec, nanosec }` for 2 (the default), and `{ sec, nsec }` beside a `seq` for 1. */
  ros?: 1 | 2;
  /** For rosbridge: `data` is base64, and a ROS 1 stamp is `{ secs, nsecs }`. */
  json?: boolean;
}

/** A message object for a cloud, in the cloud's own layout and sharing its bytes. */
export function toPointCloud2(cloud: Cloud, options: ToPointCloud2Options & { json: true }): PointCloud2<string>;
export function toPointCloud2(cloud: Cloud, options?: ToPointCloud2Options & { json?: false }): PointCloud2;
export function toPointCloud2(cloud: Cloud, options: ToPointCloud2Options = {}): PointCloud2<Uint8Array | string> {
  validateCloud(cloud);
  reportingLosses(options, (report) => {
    reportUnheld(cloud, { name: "PointCloud2", holds: ["shape", "stamp", "frame"] }, report);
    if (!cloud.fields.some((field) => field.name === "_")) return;
    report({ kind: "field", field: "_", message: 'readers of PointCloud2 take the field "_" for padding' });
  });
  const { width, height, pointStep } = cloud;
  const keepsPadding = height > 1 && width > 0 && cloud.data.length >= cloud.rowStep * height;
  const data = keepsPadding ? cloud.data.subarray(0, cloud.rowStep * height) : pointBytes(cloud);
  return {
    header: rosHeaderOf(cloud, options),
    height,
    width,
    fields: cloud.fields.map(({ name, offset, datatype, count }) => ({ name, offset, datatype, count })),
    is_bigendian: cloud.isBigEndian,
    point_step: pointStep,
    row_step: keepsPadding ? cloud.rowStep : width * pointStep,
    data: options.json ? toBase64(data) : data,
    is_dense: cloud.isDense,
  };
}

/** The `std_msgs/Header` of a cloud. */
export function rosHeaderOf(cloud: Cloud, { ros = 2, json }: ToPointCloud2Options): PointCloud2["header"] {
  const { stamp = 0n, frameId: frame_id = "" } = cloud;
  const [sec, nanosec] = splitStamp(stamp);
  // ROS 1 counts seconds in a uint32, and ROS 2 in an int32.
  if (sec !== (ros === 1 ? sec >>> 0 : sec | 0)) fail("out-of-range", `ROS ${ros} has no time ${formatStamp(stamp)}`);
  if (ros === 2) return { stamp: { sec, nanosec }, frame_id };
  return { seq: 0, stamp: json ? { secs: sec, nsecs: nanosec } : { sec, nsec: nanosec }, frame_id };
}
