import { type Command, Option } from "commander";
import type { CommandReport, CommandTest } from "../node/conformance.js";
import { nameList, positiveNumber, wholeNumber } from "../src/codec/option-parsers.js";
import { counted, printable } from "../src/errors.js";
import { parserOf } from "./flags.js";
import { interruption, print, showStatus, table } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield conformance --write-vectors vectors/
  pointfield conformance --command 'pcl_convert_pcd_ascii_binary {in} {out} 1' --from pcd --to pcd
  pointfield conformance --command './tool {in} {out}' --from ply --without spellings,float64 --runs 200
  pointfield conformance --command 'python3 decode.py {in} {out}' --from cdr --to pcd`;

interface Flags extends Partial<Pick<CommandTest, "command" | "from">>, Omit<CommandTest, "command" | "from"> {
  writeVectors?: string;
  json?: boolean;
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
    .option("--from <format>", "the format of {in}; cdr or ros1 for a PointCloud2")
    .option("--to <format>", "the format of {out} (default: that of {in})")
    .option("--seed <N>", "picks the generated clouds", parserOf(wholeNumber), 1)
    .option("--runs <N>", "how many clouds to generate, after the vectors", parserOf(wholeNumber), 50)
    .option("--features <names>", "test only these features", parserOf<string[]>(nameList))
    .option("--without <names>", "leave out features that the program does not claim", parserOf<string[]>(nameList))
    .option("--tolerance <distance>", "how far a value may move (default: exact)", parserOf(positiveNumber))
    .option("--timeout <seconds>", "the time limit of each run", parserOf(positiveNumber), 10)
    .option("--save <folder>", "where the smallest failing files go", "conformance-failures")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  subcommand.action(async ({ writeVectors: folder, command, from, json, ...flags }: Flags) => {
    const { testCommand, writeVectors } = await import("../node/conformance.js");
    if (folder !== undefined) {
      const index = await writeVectors(folder);
      return print(
        json ? JSON.stringify(index, undefined, 2) : `wrote ${counted(index.vectors.length, "vector")} to ${folder}`,
      );
    }
    if (command === undefined || from === undefined) {
      return subcommand.error("error: conformance takes --write-vectors, or --command and --from");
    }
    let started = 0;
    const report = await testCommand({ command, from, ...flags }, interruption(), () => showStatus(`run ${++started}`));
    print(json ? JSON.stringify(report, undefined, 2) : reportText(report));
    if (report.failures.length > 0) process.exitCode = 1;
  });
}

function reportText({ totals, features, abandoned, failures, seed }: CommandReport): string {
  const verdicts = Object.keys(totals) as (keyof typeof totals)[];
  const heads = verdicts.map((verdict) => (verdict === "wrong" ? "silently wrong" : verdict.replace("-", " ")));
  const rows = features.map((row) => [row.feature, ...verdicts.map((verdict) => row[verdict])]);
  const cases = verdicts.reduce((sum, verdict) => sum + totals[verdict], 0);
  return [
    table([["feature", ...heads], ...rows]),
    ...failures.map(({ verdict, features, cases, detail = "", stderr, file }) => {
      const said = stderr?.split(/\r?\n/).map((line) => `  | ${printable(line.replaceAll("\t", "  "))}`) ?? [];
      const title = `${verdict}: ${features.join(" + ")} (${counted(cases, "case")})`;
      return [title, printable(detail), ...said, file].join("\n  ");
    }),
    ...abandoned.map((encoding) => `the plainest ${encoding} file failed, so no other was tried`),
    `${totals.right} of ${counted(cases, "case")} right (seed ${seed})`,
  ].join("\n\n");
}
