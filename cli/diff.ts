import type { Command } from "commander";
import { type DiffFilesOptions, diff } from "../node.js";
import { addJobFlags } from "./flags.js";
import { print, printSuccess } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield diff scan.pcd scan.ply
  pointfield diff scan.pcd rounded.ply --tolerance 0.001 --ignore-metadata
  pointfield diff drive.bag first.pcd --topic /points --index 0`;

/** Adds `pointfield diff`. */
export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("compare two clouds in any formats, and name the first difference")
    .argument("<a>")
    .argument("<b>")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<DiffFilesOptions>(command, "diff");
  command.action(async (a: string, b: string, { json }: { json?: boolean }) => {
    const difference = await diff(a, b, await options());
    if (json) print(JSON.stringify({ equal: !difference, difference }));
    else if (difference) print(difference.message);
    else printSuccess("the clouds agree");
    if (difference) process.exitCode = 1;
  });
}
