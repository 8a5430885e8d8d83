import { type Command, InvalidArgumentError } from "commander";
import { addReadingFlags, type ReadingFlags, readingOptions, wholeNumber } from "./arguments.js";
import { print } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield diff scan.pcd scan.ply
  pointfield diff scan.pcd rounded.ply --tolerance 0.001 --ignore-metadata
  pointfield diff drive.bag first.pcd --topic /points --index 0`;

interface Flags extends ReadingFlags {
  tolerance?: number;
  ignoreMetadata?: boolean;
  topic?: string;
  index?: number;
  json?: boolean;
}

function tolerance(text: string): number {
  if (text.trim() === "" || !(Number(text) >= 0)) throw new InvalidArgumentError("Expected a number from 0.");
  return Number(text);
}

/** Adds `pointfield diff`. */
export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("compare two clouds in any formats, and name the first difference")
    .argument("<a>")
    .argument("<b>")
    .option("--tolerance <amount>", "compare values as numbers, which may lie this far apart", tolerance)
    .option("--ignore-metadata", "leave out width and height, stamp, frame and viewpoint")
    .option("--topic <topic>", "the topic of a recording")
    .option("--index <N>", "the message of that topic, from 0", wholeNumber)
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(command).action(async (a: string, b: string, flags: Flags) => {
    const { diff } = await import("../node/inspect.js");
    const difference = await diff(a, b, { ...flags, ...readingOptions(flags), metadata: !flags.ignoreMetadata });
    print(
      flags.json ? JSON.stringify({ equal: !difference, difference }) : (difference?.message ?? "the clouds agree"),
    );
    if (difference) process.exitCode = 1;
  });
}
