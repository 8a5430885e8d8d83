import { type Command, Option } from "commander";
import type { ConvertOptions } from "../formats/convert/options.js";
import { counted } from "../src/errors.js";
import { addReadingFlags, list, type ReadingFlags, readingOptions, wholeNumber } from "./arguments.js";
import { interruption, print, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield convert scan.pcd scan.ply
  pointfield convert scan.ply scan.pcd --encoding binary_compressed
  pointfield convert drive.bag first.pcd --topic /points --index 0
  pointfield convert drive.bag frames/ --topic /points --to ply
  pointfield convert a.pcd b.pcd both.pcd --merge --fields x,y,z --drop-nan`;

type Flags = ConvertOptions & ReadingFlags;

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
    )
    .option("--topic <topics>", "the topics to read", list)
    .option("--index <N>", "only this message of the topic, from 0", wholeNumber)
    .option("--merge", "make one cloud of all inputs or messages")
    .option("--fields <names>", "keep only these fields, as in x,y,z,ring", list)
    .option("--drop-nan", "drop points with a NaN or infinite coordinate")
    .option("--float32", "store x, y and z as float32, as RViz needs them")
    .option("--strict", "refuse instead of losing anything")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(command).action(async (files: string[], flags: Flags) => {
    if (files.length < 2) command.error("error: convert takes an input and an output");
    const output = files[files.length - 1];
    const { convert } = await import("../node/files.js");
    const options = { ...flags, ...readingOptions(flags), onLoss: printWarning, signal: interruption() };
    const { files: written, points } = await convert(files.slice(0, -1), output, options);
    print(
      `wrote ${counted(points, "point")} to ${written === 1 && !/[/\\]$/.test(output) ? "" : `${counted(written, "file")} in `}${output}`,
    );
  });
}
