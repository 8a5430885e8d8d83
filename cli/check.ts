import type { Command } from "commander";
import { type CheckOptions, type CheckResult, check } from "../node.js";
import { counted } from "../src/errors.js";
import { forEachFile } from "./each-file.js";
import { addJobFlags } from "./flags.js";
import { about, print, printError, printSuccess, printWarning, withFlags } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield check scan.pcd
  pointfield check drive.bag --strict --json
  pointfield check frames/ *.bag --quiet`;

/** Adds `pointfield check`. */
export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("read all of a cloud or recording, and warn of what will trouble other tools")
    .argument("<files...>", "clouds, recordings or folders of clouds")
    .option("--strict", "fail on warnings too")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<CheckOptions>(command, "check");
  command.action(async (files: string[], { strict, json }: { strict?: boolean; json?: boolean }) => {
    const fails = ({ valid, findings }: CheckResult): boolean => !valid || (strict === true && findings.length > 0);
    await forEachFile(files, await options(), {
      json,
      async run(input, own) {
        const result = await check(input, own);
        if (fails(result)) process.exitCode = 1;
        return { ...result, findings: result.findings.map((each) => ({ ...each, message: withFlags(each.message) })) };
      },
      show(result, file) {
        for (const { severity, message, count } of result.findings) {
          const text = about(file, count > 1 ? `${message} (${count} times)` : message);
          if (severity === "error") printError(text);
          else printWarning({ message: text });
        }
        (fails(result) ? print : printSuccess)(about(file, verdictOf(result)));
      },
    });
  });
}

function verdictOf({ valid, messages, points, findings }: CheckResult): string {
  const errors = findings.filter((finding) => finding.severity === "error").length;
  const read = `${messages > 0 ? `${counted(messages, "message")}, ` : ""}${counted(points, "point")}`;
  return `${valid ? "valid" : "not valid"}: ${read}, ${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`;
}
