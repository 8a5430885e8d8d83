import { allocate } from "../../../src/bytes/allocate.js";
import { type Cloud, headerOf } from "../../../src/cloud.js";
import { withDistinctNames } from "../../../src/codec/column-names.js";
import { reportUnheld } from "../../../src/codec/holds.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { warnOfUnknown } from "../../../src/codec/unknown-options.js";
import { column, readColumn, writeColumn } from "../../../src/columns.js";
import { Datatype, typeNameOf } from "../../../src/datatype.js";
import { fail, quote } from "../../../src/errors.js";
import { type Field, freeName, isColour, packedLayout, requireField } from "../../../src/field.js";
import { convertValues } from "../../../src/kernels/convert.js";
import { type ReportLoss, reportingLosses } from "../../../src/report.js";
import { type HeaderLike, headerMetadata, requireMembers } from "../../../src/ros/message-parts.js";
import { type PointCloud2, rosHeaderOf, type ToPointCloud2Options } from "../../../src/ros/pointcloud2/message.js";
import { validateCloud } from "../../../src/validate.js";

const AXES = ["x", "y", "z"] as const;

/** A `sensor_msgs/PointCloud`, the predecessor of PointCloud2. */
export interface PointCloudLike {
  header?: HeaderLike;
  points: readonly { x: number; y: number; z: number }[];
  channels?: readonly { name: string; values: ArrayLike<number> }[];
}

/** A `sensor_msgs/PointCloud`, ready to publish. */
export interface PointCloud {
  header: PointCloud2["header"];
  points: { x: number; y: number; z: number }[];
  channels: { name: string; values: Float32Array }[];
}

/** The cloud of a `sensor_msgs/PointCloud`: x, y, z, and a float32 field for each channel. */
export function fromPointCloud(message: PointCloudLike, options: DecodeOptions = {}): Cloud {
  warnOfUnknown(options, ["limits", "onWarning"]);
  const { onWarning } = options;
  requireMembers(message, "a PointCloud", { points: "list", ...(message?.channels && { channels: "list" }) });
  const { points } = message;
  const columns: { name: string; values: Float32Array }[] = AXES.map((name) => ({
    name,
    values: Float32Array.from(points, (point) => point?.[name] ?? NaN),
  }));
  for (const channel of message.channels ?? []) {
    requireMembers(channel, "a channel", { name: "string", values: "list" });
    const { name, values } = channel;
    if (values.length === points.length) {
      // A packed colour must not pass through a number.
      const floats = values instanceof Float32Array ? values : Float32Array.from(values, (value) => value ?? NaN);
      columns.push({ name: name || "channel", values: floats });
    } else if (values.length === 0) onWarning?.({ code: "ignored", message: `channel ${quote(name)} is empty` });
    else fail("bad-data", `channel ${quote(name)} has ${values.length} values for ${points.length} points`);
  }
  const { fields, pointStep } = packedLayout(
    columns.map(({ name }) => ({ name, datatype: Datatype.FLOAT32, count: 1 })),
  );
  const cloud = {
    ...headerOf({ fields: withDistinctNames([...fields], onWarning), pointStep }, { width: points.length, height: 1 }),
    ...headerMetadata(message.header),
    data: allocate(points.length * pointStep),
  };
  for (const [i, field] of fields.entries()) writeColumn(cloud, field, columns[i].values);
  return cloud;
}

/** A `sensor_msgs/PointCloud` for a cloud. Every value becomes a float32, and an array a channel for each element. */
export function toPointCloud(cloud: Cloud, options: Omit<ToPointCloud2Options, "json"> = {}): PointCloud {
  validateCloud(cloud);
  const axes = AXES.map((name) => requireField(cloud.fields, name));
  const array = axes.find(({ count }) => count !== 1);
  if (array) fail("field-mismatch", `field ${quote(array.name)} has ${array.count} elements, so it is no coordinate`);
  const names = new Set(cloud.fields.map(({ name }) => name));
  return reportingLosses(options, (report) => {
    reportUnheld(cloud, { name: "PointCloud", holds: ["stamp", "frame"] }, report);
    const [x, y, z] = axes.map((field) => floatsOf(cloud, field, report));
    const channels = cloud.fields.flatMap((field) => {
      if (axes.includes(field)) return [];
      const { name, count } = field;
      const values = floatsOf(cloud, field, report);
      if (count === 1) return { name, values };
      report({ kind: "field", field: name, message: `the array ${quote(name)} becomes ${count} channels` });
      return Array.from({ length: count }, (_, element) => ({
        name: freeName(`${name}_${element}`, (candidate) => names.has(candidate)),
        values: x.map((_, point) => values[point * count + element]),
      }));
    });
    const points = Array.from(x, (_, i) => ({ x: x[i], y: y[i], z: z[i] }));
    return { header: rosHeaderOf(cloud, options), points, channels };
  });
}

function floatsOf(cloud: Cloud, field: Field, report: ReportLoss): Float32Array {
  const { name, datatype } = field;
  if (datatype === Datatype.FLOAT32 || isColour(field)) return column(cloud, name, "float32");
  const { values, largestError } = convertValues(readColumn(cloud, field), Datatype.FLOAT32, field);
  const change = `field ${quote(name)} goes from ${typeNameOf(datatype)} to float32`;
  if (largestError === 0) report({ kind: "type", field: name, message: change });
  else report({ kind: "precision", field: name, message: `${change}, which moves values by up to ${largestError}` });
  return values as Float32Array;
}
