import type { Command } from "commander";
import { type CheckOptions, check } from "../node.js";
import { counted } from "../src/errors.js";
import { addJobFlags } from "./flags.js";
import { print, printError, printWarning, withFlags } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield check scan.pcd
  pointfield check drive.bag --strict --json`;

/** Adds `pointfield check`. */
export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("read all of a cloud or recording, and warn of what will trouble other tools")
    .argument("<file>")
    .option("--strict", "fail on warnings too")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<CheckOptions>(command, "check");
  command.action(async (file: string, flags: { strict?: boolean; json?: boolean }) => {
    const result = await check(file, await options());
    const { valid, messages, points } = result;
    const findings = result.findings.map((finding) => ({ ...finding, message: withFlags(finding.message) }));
    if (!valid || (flags.strict && findings.length > 0)) process.exitCode = 1;
    if (flags.json) return print(JSON.stringify({ ...result, findings }, undefined, 2));
    for (const { severity, message, count } of findings) {
      const text = count > 1 ? `${message} (${count} times)` : message;
      if (severity === "error") printError(text);
      else printWarning({ message: text });
    }
    const errors = findings.filter((finding) => finding.severity === "error").length;
    const read = `${messages > 0 ? `${counted(messages, "message")}, ` : ""}${counted(points, "point")}`;
    print(
      `${valid ? "valid" : "not valid"}: ${read}, ${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`,
    );
  });
}
