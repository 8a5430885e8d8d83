import type { Command } from "commander";
import { counted } from "../src/errors.js";
import { addReadingFlags, type ReadingFlags, readingOptions } from "./arguments.js";
import { print, printError, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield check scan.pcd
  pointfield check drive.bag --strict --json`;

interface Flags extends ReadingFlags {
  strict?: boolean;
  json?: boolean;
}

/** Adds `pointfield check`. */
export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("read all of a cloud or recording, and warn of what will trouble other tools")
    .argument("<file>")
    .option("--strict", "fail on warnings too")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(command).action(async (file: string, flags: Flags) => {
    const { check } = await import("../node/inspect.js");
    const result = await check(file, readingOptions(flags));
    const { valid, messages, points, findings } = result;
    if (!valid || (flags.strict && findings.length > 0)) process.exitCode = 1;
    if (flags.json) return print(JSON.stringify(result, undefined, 2));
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
