import { type CloudHeader, pointCount } from "../src/cloud.js";
import { typeNameOf } from "../src/datatype.js";
import { coordinateFields } from "../src/field.js";
import type { CloudStream } from "../src/io/cloud/stream.js";
import type { Recording } from "../src/io/recording/recording.js";
import { formatPose } from "../src/pose.js";
import type { FieldRange } from "../src/ranges.js";
import { formatStamp } from "../src/stamp.js";
import { table } from "./terminal.js";

/** The same facts for programs and for people. */
export interface Description {
  json: object;
  text: string;
}

function facts(rows: readonly (readonly [string, string | undefined | false])[]): string {
  return table(rows.flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function optionalStamp(stamp: bigint | undefined): string | undefined {
  return stamp === undefined ? undefined : formatStamp(stamp);
}

// The points are read even without `stats`, so that a file that is cut short is not described as whole.
async function readRanges(stream: CloudStream, stats: boolean): Promise<FieldRange[] | undefined> {
  const ranges = stats ? new (await import("../src/ranges.js")).FieldRanges(stream.header.fields) : undefined;
  for await (const batch of stream.batches()) ranges?.add(batch);
  return ranges?.result();
}

/** What `info` says of a cloud. */
export async function describeCloud(
  stream: CloudStream,
  file: { format: string; encoding?: string },
  stats: boolean,
): Promise<Description> {
  const ranges = await readRanges(stream, stats);
  const { header } = stream;
  const { width, height, pointStep, frameId, viewpoint } = header;
  const stamp = optionalStamp(header.stamp);
  const points = pointCount(header);
  const fields = header.fields.map(({ name, datatype, count, offset }) => ({
    name,
    type: typeNameOf(datatype),
    count,
    offset,
  }));
  const summary = facts([
    ["format", [file.format, file.encoding].filter(Boolean).join(", ")],
    ["points", height === 1 ? `${points}` : `${points} (${width} × ${height})`],
    ["point step", `${pointStep} bytes`],
    ["frame", frameId],
    ["stamp", stamp],
    ["viewpoint", viewpoint && formatPose(viewpoint)],
    ["bounds", ranges && describeBounds(header, ranges)],
    ["also", header.extras?.flatMap((extra) => extra.description ?? []).join("; ")],
  ]);
  const rangeCells = (i: number): (string | number)[] =>
    ranges ? [ranges[i].min ?? "", ranges[i].max ?? "", ranges[i].nonFinite] : [];
  const columns = ["field", "type", "count", "offset", ...(ranges ? ["min", "max", "not finite"] : [])];
  const rows = fields.map((field, i) => [...Object.values(field), ...rangeCells(i)]);
  const detailed = fields.map((field, i) => ({ ...field, ...ranges?.[i] }));
  return {
    json: { ...file, width, height, points, pointStep, fields: detailed, frameId, stamp, viewpoint },
    text: `${summary}\n\n${table([columns, ...rows])}`,
  };
}

function describeBounds({ fields }: CloudHeader, ranges: readonly FieldRange[]): string | undefined {
  const axes = coordinateFields(fields).map((field) => ranges[fields.indexOf(field)]);
  if (axes.length === 0 || axes.some(({ min }) => min === undefined)) return undefined;
  return `(${axes.map(({ min }) => min).join(", ")}) to (${axes.map(({ max }) => max).join(", ")})`;
}

/** What `info` says of a recording. */
export function describeRecording({ format, topics, start, end }: Recording): Description {
  const withDate = (time: bigint | undefined): string | undefined =>
    time === undefined ? undefined : `${formatStamp(time)} (${new Date(Number(time / 1_000_000n)).toISOString()})`;
  const summary = facts([
    ["format", format],
    ["messages", `${topics.reduce((sum, topic) => sum + topic.count, 0)}`],
    ["start", withDate(start)],
    ["end", withDate(end)],
    ["duration", start !== undefined && end !== undefined && `${(Number(end - start) / 1e9).toFixed(3)} s`],
  ]);
  const rows = topics.map(({ topic, type, count, givesClouds }) => [topic, type, count, givesClouds ? "yes" : ""]);
  return {
    json: {
      format,
      topics: topics.map(({ topic, type, count }) => ({ topic, type, count })),
      cloudTopics: [...new Set(topics.filter((topic) => topic.givesClouds).map(({ topic }) => topic))],
      start: optionalStamp(start),
      end: optionalStamp(end),
    },
    text: `${summary}\n\n${table([["topic", "type", "count", "clouds"], ...rows])}`,
  };
}
