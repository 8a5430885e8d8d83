import type { Command } from "commander";
import { type CloudDescription, type DescribeOptions, describe, type RecordingDescription } from "../node.js";
import { formatPose } from "../src/pose.js";
import { parseStamp } from "../src/stamp.js";
import { forEachFile } from "./each-file.js";
import { addJobFlags } from "./flags.js";
import { print, table } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield info scan.pcd --stats
  pointfield info drive.bag --json
  pointfield info drive.bag --topic /points --index 0
  pointfield info frames/ *.bag`;

/** Adds `pointfield info`. */
export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("show the fields of a cloud, or the topics of a recording")
    .argument("<files...>", "clouds, recordings or folders of clouds")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<DescribeOptions>(command, "describe");
  command.action(async (files: string[], { json }: { json?: boolean }) => {
    let shown = 0;
    await forEachFile(files, await options(), {
      json,
      run: describe,
      show(description, file) {
        const text = description.kind === "cloud" ? cloudText(description, file) : recordingText(description, file);
        print(shown++ > 0 ? `\n${text}` : text);
      },
    });
  });
}

function facts(rows: readonly (readonly [string, string | undefined | false])[]): string {
  return table(rows.flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function cloudText(cloud: CloudDescription, file: string | undefined): string {
  const { width, height, points, viewpoint, bounds, fields } = cloud;
  const summary = facts([
    ["file", file],
    ["format", [cloud.format, cloud.encoding].filter(Boolean).join(", ")],
    ["size", sizeText(cloud.size)],
    ["points", height === 1 ? `${points}` : `${points} (${width} × ${height})`],
    ["point step", `${cloud.pointStep} bytes`],
    ["frame", cloud.frameId],
    ["stamp", cloud.stamp],
    ["viewpoint", viewpoint && formatPose(viewpoint)],
    ["origin", cloud.localOrigin?.join(":")],
    ["bounds", bounds && `(${bounds.min.join(", ")}) to (${bounds.max.join(", ")})`],
    ["also", cloud.extras?.join("; ")],
  ]);
  const hasRanges = fields.some(({ nonFinite }) => nonFinite !== undefined);
  const rows = fields.map(({ name, type, count, offset, min = "", max = "", nonFinite = 0 }) => [
    ...[name, type, count, offset],
    ...(hasRanges ? [min, max, nonFinite] : []),
  ]);
  const heads = ["field", "type", "count", "offset", ...(hasRanges ? ["min", "max", "not finite"] : [])];
  return `${summary}\n\n${table([heads, ...rows])}`;
}

const UNITS = ["kB", "MB", "GB", "TB"];

function sizeText(bytes: number | undefined): string | undefined {
  if (bytes === undefined) return undefined;
  const unit = UNITS.findLastIndex((_, i) => bytes >= 1000 ** (i + 1));
  return unit < 0 ? `${bytes} bytes` : `${(bytes / 1000 ** (unit + 1)).toFixed(1)} ${UNITS[unit]} (${bytes} bytes)`;
}

function recordingText(recording: RecordingDescription, file: string | undefined): string {
  const { format, size, compressions, topics, cloudTopics, start, end } = recording;
  const nanoseconds = (time: string): bigint => parseStamp(time) ?? 0n;
  const withDate = (time: string): string =>
    `${time} (${new Date(Number(nanoseconds(time) / 1_000_000n)).toISOString()})`;
  const summary = facts([
    ["file", file],
    ["format", format],
    ["size", sizeText(size)],
    ["compression", compressions?.join(", ")],
    ["messages", `${topics.reduce((sum, topic) => sum + topic.count, 0)}`],
    ["start", start && withDate(start)],
    ["end", end && withDate(end)],
    ["duration", start && end && `${(Number(nanoseconds(end) - nanoseconds(start)) / 1e9).toFixed(3)} s`],
  ]);
  const rows = topics.map(({ topic, type, count, rate, frameId = "" }) => [
    ...[topic, type, count, cloudTopics.includes(topic) ? "yes" : ""],
    ...[rate === undefined ? "" : `${rate < 100 ? Number(rate.toPrecision(3)) : Math.round(rate)} Hz`, frameId],
  ]);
  return `${summary}\n\n${table([["topic", "type", "count", "clouds", "rate", "frame"], ...rows])}`;
}
