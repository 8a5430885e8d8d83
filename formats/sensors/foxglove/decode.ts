import type { Cloud, Pose } from "../../../src/cloud.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { Datatype } from "../../../src/datatype.js";
import { fail, quote } from "../../../src/errors.js";
import { isIdentity } from "../../../src/pose.js";
import { type FoxgloveTimeLike, foxglovePose, rosTimeOf } from "../../../src/ros/foxglove-parts.js";
import { type BytesLike, bytesFrom, requireMembers } from "../../../src/ros/message-parts.js";
import { fromPointCloud2 } from "../../../src/ros/pointcloud2/message.js";

/** A `foxglove.PointCloud`. */
export interface FoxglovePointCloudLike {
  timestamp?: FoxgloveTimeLike;
  frame_id?: string;
  pose?: { position?: Partial<Pose["position"]>; orientation?: Partial<Pose["orientation"]> };
  point_stride: number;
  fields: readonly { name: string; offset?: number; type: number | string }[];
  data: BytesLike;
}

// Foxglove's numbers, from 1. Signed and unsigned are the other way round in PointField.
const TYPES = ["UINT8", "INT8", "UINT16", "INT16", "UINT32", "INT32", "FLOAT32", "FLOAT64"] as const;

/** The cloud of a `foxglove.PointCloud`, sharing its bytes. Its pose becomes the viewpoint; the points do not move. */
export function fromFoxglovePointCloud(message: FoxglovePointCloudLike, options: DecodeOptions = {}): Cloud {
  requireMembers(message, "a foxglove.PointCloud", { point_stride: "count", fields: "list", data: "value" });
  const { point_stride: stride, frame_id } = message;
  const data = bytesFrom(message.data);
  const width = data.length && data.length / stride;
  if (!Number.isInteger(width)) fail("bad-layout", `${data.length} bytes make no whole points of ${stride}`);
  const fields = message.fields.map((field) => {
    requireMembers(field, "a field", { name: "string" });
    const { name, offset = 0, type } = field;
    const typeName =
      TYPES.find((each, i) => type === each || type === i + 1) ??
      fail("bad-layout", `field ${quote(name)} has type ${quote(String(type))}; Foxglove's types are 1 to 8`);
    return { name, offset, datatype: Datatype[typeName] };
  });
  const header = { frame_id, stamp: rosTimeOf(message.timestamp) };
  const cloud = fromPointCloud2({ header, width, height: 1, fields, point_step: stride, data }, options);
  const viewpoint = foxglovePose(message.pose?.position, message.pose?.orientation);
  return isIdentity(viewpoint) ? cloud : { ...cloud, viewpoint };
}
