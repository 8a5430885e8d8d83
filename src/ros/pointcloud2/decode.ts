import { bytesOf } from "../../bytes/allocate.js";
import type { Cloud } from "../../cloud.js";
import type { DecodeOptions } from "../../codec/options.js";
import { warnOfUnknown } from "../../codec/unknown-options.js";
import { fail } from "../../errors.js";
import { checkLimit } from "../../limits.js";
import { type Wire, WireReader } from "../wire.js";
import { fromPointCloud2, type PointCloud2Like } from "./message.js";

/** How a serialized PointCloud2 is read. */
export interface DecodePointCloud2Options extends DecodeOptions {
  wire: Wire;
}

// DDS implementations round a message's length up to a multiple of 4 or 8.
const MOST_CDR_PADDING = 7;

/** Reads a serialized `sensor_msgs/PointCloud2`, in time that does not depend on its points: they stay in `bytes`. */
export function decodePointCloud2(bytes: ArrayBufferView | ArrayBuffer, options: DecodePointCloud2Options): Cloud {
  const message = readPointCloud2(bytesOf(bytes), options);
  warnOfUnknown(options, ["wire", "limits", "onWarning"]);
  return fromPointCloud2(message, { limits: options.limits, onWarning: options.onWarning });
}

/** A serialized message as an object, exactly as its publisher filled it in. */
export function readPointCloud2(
  bytes: Uint8Array,
  options: DecodePointCloud2Options,
): Required<PointCloud2Like> & { data: Uint8Array } {
  const reader = new WireReader(bytes, options?.wire);
  const message = {
    header: reader.header(),
    height: reader.uint32("height"),
    width: reader.uint32("width"),
    fields: readFields(reader, options),
    is_bigendian: reader.uint8("is_bigendian") !== 0,
    point_step: reader.uint32("point_step"),
    row_step: reader.uint32("row_step"),
    data: reader.sizedBytes("data"),
    is_dense: reader.uint8("is_dense") !== 0,
  };
  const { at, remaining } = reader;
  if (remaining > MOST_CDR_PADDING && bytes.subarray(at).some((byte) => byte !== 0)) {
    fail(
      "bad-data",
      `${remaining} bytes follow the message's end at byte ${at}; is it a PointCloud2 in ${options.wire}?`,
    );
  }
  return message;
}

function readFields(reader: WireReader, { limits }: DecodeOptions): PointCloud2Like["fields"] {
  const length = reader.uint32("fields");
  checkLimit("maxFields", length, "the number of fields", limits);
  const fields: PointCloud2Like["fields"][number][] = [];
  while (fields.length < length) {
    fields.push({
      name: reader.sizedText("a field's name"),
      offset: reader.uint32("a field's offset"),
      datatype: reader.uint8("a field's datatype"),
      count: reader.uint32("a field's count"),
    });
  }
  return fields;
}
