import { type Command, Option } from "commander";
import { counted } from "../src/errors.js";
import type { ConvertOptions, ConvertResult } from "../src/jobs/convert/options.js";
import type { PictureOptions } from "../src/picture/options.js";
import { addReadingFlags, list, positiveNumber, type ReadingFlags, readingOptions } from "./arguments.js";
import { addOpFlags, editOf, type OpFlags } from "./op-flags.js";
import { addPictureFlags, pictureOf } from "./picture-flags.js";
import { addSelectionFlags } from "./selection.js";
import { addSensorFlags, type SensorFlags, sensorOptionsOf } from "./sensor-flags.js";
import { interruption, print, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield convert scan.pcd scan.ply
  pointfield convert scan.ply scan.pcd --encoding binary_compressed
  pointfield convert drive.bag first.pcd --topic /points --index 0
  pointfield convert drive.bag frames/ --topic /points --to ply
  pointfield convert scan.pcd thin.pcd --pass z:-1:2 --voxel 0.05 --normals 20
  pointfield convert scan.pcd scan.png --color intensity --view top
  pointfield convert depth.png scene.ply --intrinsics camera.json
  pointfield convert a.pcd b.pcd both.pcd --merge --fields x,y,z --drop-nan
  pointfield convert drive.bag drive.mcap --profile ros2 --start +10 --end +20
  pointfield convert drive.bag drive/ --to rosbag2
  pointfield convert frames/*.pcd frames.bag --topic /points`;

type Flags = Omit<ConvertOptions, keyof SensorFlags> & SensorFlags & ReadingFlags & OpFlags & PictureOptions;

/** Adds `pointfield convert`. */
export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .usage("IN... OUT [options]")
    .description("convert clouds and recordings, and report whatever is lost")
    .argument("<files...>", "the inputs, then the output: its extension picks the format; ending in / it is a folder")
    .option("--to <format>", "the output's format (default: by extension; pcd in a folder)")
    .addOption(
      new Option("--encoding <encoding>", "how values are stored (default: binary)").choices([
        "ascii",
        "binary",
        "binary_compressed",
        "binary_big_endian",
      ]),
    );
  addSelectionFlags(command)
    .addOption(
      new Option("--compression <name>", "of a recording (default: zstd in MCAP, else none)").choices([
        "none",
        "lz4",
        "zstd",
      ]),
    )
    .addOption(new Option("--profile <ros>", "translate a recording's messages for this ROS").choices(["ros1", "ros2"]))
    .option("--as-clouds", "in a recording, write sensor data as PointCloud2")
    .option("--rate <Hz>", "clouds a second, for files that store no stamp (default: 10)", positiveNumber)
    .option("--frame-id <name>", "the frame of files that store none (default: map)")
    .option("--merge", "make one cloud of all inputs or messages")
    .option("--fields <names>", "keep only these fields, as in x,y,z,ring", list)
    .option("--drop-nan", "drop points with a NaN or infinite coordinate")
    .option("--float32", "store x, y and z as float32, as RViz needs them")
    .option("--strict", "refuse instead of losing anything")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(addSensorFlags(addPictureFlags(addOpFlags(command)))).action(
    async (files: string[], flags: Flags) => {
      if (files.length < 2) command.error("error: convert takes an input and an output");
      const output = files[files.length - 1];
      const { convert } = await import("../node/files.js");
      const { calibration: _, intrinsics: __, steps, ...given } = flags;
      const sensors = await sensorOptionsOf(flags);
      const options = { ...given, ...sensors, ...readingOptions(flags), onLoss: printWarning, signal: interruption() };
      const result = await convert(files.slice(0, -1), output, {
        ...options,
        picture: pictureOf(flags),
        edit: await editOf(steps),
      });
      if (output !== "/dev/stdout") print(describeResult(result, output));
    },
  );
}

function describeResult({ files, messages, points }: ConvertResult, output: string): string {
  if (messages === 0 && points === 0)
    return files === 0 ? "nothing is selected, so nothing was written" : `wrote no data to ${output}`;
  if (messages > 0) return `wrote ${counted(messages, "message")} to ${output}`;
  return `wrote ${counted(points, "point")} to ${/[/\\]$/.test(output) ? `${counted(files, "file")} in ` : ""}${output}`;
}
