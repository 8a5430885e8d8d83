import { type Command, Option } from "commander";
import { list, positiveNumber, wholeNumber } from "./arguments.js";
import type { RunFlags } from "./conformance-run.js";

const EXAMPLES = `
Examples:
  pointfield conformance --write-vectors vectors/
  pointfield conformance --command 'pcl_convert_pcd_ascii_binary {in} {out} 1' --from pcd --to pcd
  pointfield conformance --command './tool {in} {out}' --from ply --without spellings,float64 --runs 200`;

interface Flags extends Partial<Pick<RunFlags, "command" | "from">>, Omit<RunFlags, "command" | "from"> {
  writeVectors?: string;
}

/** Adds `pointfield conformance`. */
export function addConformance(program: Command): void {
  const subcommand = program
    .command("conformance")
    .description("write test vectors, or test another program's reader and writer")
    .addOption(
      new Option("--write-vectors <folder>", "write small files, with their values as JSON").conflicts("command"),
    )
    .option("--command <command>", "a program that reads {in} and writes the same cloud to {out}; no shell is used")
    .option("--from <format>", "the format of {in}")
    .option("--to <format>", "the format of {out} (default: that of {in})")
    .option("--seed <N>", "picks the generated clouds", wholeNumber, 1)
    .option("--runs <N>", "how many clouds to generate, after the vectors", wholeNumber, 50)
    .option("--features <names>", "test only these features", list)
    .option("--without <names>", "leave out features that the program does not claim", list)
    .option("--tolerance <distance>", "how far a value may move (default: exact)", positiveNumber)
    .option("--timeout <seconds>", "the time limit of each run", positiveNumber, 10)
    .option("--save <folder>", "where the smallest failing files go", "conformance-failures")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  subcommand.action(async ({ writeVectors, command, from, ...flags }: Flags) => {
    if (writeVectors !== undefined)
      await (await import("./conformance-files.js")).writeVectors(writeVectors, flags.json);
    else if (command === undefined || from === undefined) {
      subcommand.error("error: conformance takes --write-vectors, or --command and --from");
    } else await (await import("./conformance-run.js")).runCommand({ command, from, ...flags });
  });
}
