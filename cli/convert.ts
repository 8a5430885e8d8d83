import type { Command } from "commander";
import { isStandardOutput } from "../node/identity.js";
import { type ConvertOptions, type ConvertResult, convert } from "../node.js";
import { counted } from "../src/errors.js";
import { addJobFlags } from "./flags.js";
import { planText } from "./plan-text.js";
import { interruption, print, printSuccess, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield convert scan.pcd scan.ply
  pointfield convert scan.ply scan.pcd --encoding binary_compressed
  pointfield convert drive.bag first.pcd --topic /points --index 0
  pointfield convert drive.bag frames/ --topic /points --to ply
  pointfield convert drive.bag frames/ --every 10 --dry-run
  pointfield convert scan.pcd thin.pcd --pass z:-1:2 --voxel 0.05 --normals 20
  pointfield convert scan.pcd scan.png --color intensity --view top
  pointfield convert depth.png scene.ply --intrinsics camera.json
  pointfield convert a.pcd b.pcd both.pcd --merge --fields x,y,z --drop-nan
  pointfield convert drive.bag drive.mcap --profile ros2 --start +10 --end +20
  pointfield convert drive.bag drive/ --to rosbag2
  pointfield convert drive.bag small.bag --exclude '/camera/*' --rename /velodyne_points=/points
  pointfield convert drive.bag drive.mcap --split-size 2GB
  pointfield convert frames/ frames.bag --topic /points`;

/** Adds `pointfield convert`. */
export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .usage("IN... OUT [options]")
    .description("convert clouds and recordings, and report whatever is lost")
    .argument(
      "<files...>",
      "the inputs, then the output: its extension picks the format; ending in / it is a folder; - is a pipe",
    )
    .addHelpText("after", EXAMPLES);
  const optionsOfFlags = addJobFlags<ConvertOptions>(command, "convert");
  command.action(async (files: string[]) => {
    if (files.length < 2) command.error("error: convert takes an input and an output");
    const output = files[files.length - 1];
    const options = await optionsOfFlags();
    const onLoss = options.dryRun ? undefined : printWarning;
    const result = await convert(files.slice(0, -1), output, { ...options, onLoss, signal: interruption() });
    if (result.plan) print(planText(result.plan, result.losses, output));
    else if (!isStandardOutput(output)) printSuccess(describeResult(result, output));
  });
}

function describeResult({ files, messages, points, parts }: ConvertResult, output: string): string {
  if (parts) {
    const names = parts.length > 1 ? `${parts.length} parts, ${parts[0]} to ${parts.at(-1)}` : parts[0];
    return `wrote ${counted(messages, "message")} to ${names}`;
  }
  if (messages === 0 && points === 0)
    return files === 0 ? "this shard has no cloud, so nothing was written" : `wrote no data to ${output}`;
  if (messages > 0) return `wrote ${counted(messages, "message")} to ${output}`;
  return `wrote ${counted(points, "point")} to ${/[/\\]$/.test(output) ? `${counted(files, "file")} in ` : ""}${output}`;
}
