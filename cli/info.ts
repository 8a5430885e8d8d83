import type { Command } from "commander";
import { type CloudDescription, type DescribeOptions, describe, type RecordingDescription } from "../node.js";
import { formatPose } from "../src/pose.js";
import { parseStamp } from "../src/stamp.js";
import { addJobFlags } from "./flags.js";
import { print, table } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield info scan.pcd --stats
  pointfield info drive.bag --json
  pointfield info drive.bag --topic /points --index 0`;

/** Adds `pointfield info`. */
export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("show the fields of a cloud, or the topics of a recording")
    .argument("<file>")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<DescribeOptions>(command, "describe");
  command.action(async (file: string, { json }: { json?: boolean }) => {
    const description = await describe(file, await options());
    if (json) print(JSON.stringify(description, undefined, 2));
    else print(description.kind === "cloud" ? cloudText(description) : recordingText(description));
  });
}

function facts(rows: readonly (readonly [string, string | undefined | false])[]): string {
  return table(rows.flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function cloudText(cloud: CloudDescription): string {
  const { width, height, points, viewpoint, bounds, fields } = cloud;
  const summary = facts([
    ["format", [cloud.format, cloud.encoding].filter(Boolean).join(", ")],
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

function recordingText({ format, topics, cloudTopics, start, end }: RecordingDescription): string {
  const nanoseconds = (time: string): bigint => parseStamp(time) ?? 0n;
  const withDate = (time: string): string =>
    `${time} (${new Date(Number(nanoseconds(time) / 1_000_000n)).toISOString()})`;
  const summary = facts([
    ["format", format],
    ["messages", `${topics.reduce((sum, topic) => sum + topic.count, 0)}`],
    ["start", start && withDate(start)],
    ["end", end && withDate(end)],
    ["duration", start && end && `${(Number(nanoseconds(end) - nanoseconds(start)) / 1e9).toFixed(3)} s`],
  ]);
  const rows = topics.map(({ topic, type, count }) => [topic, type, count, cloudTopics.includes(topic) ? "yes" : ""]);
  return `${summary}\n\n${table([["topic", "type", "count", "clouds"], ...rows])}`;
}
