#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { PointfieldError } from "../src/errors.js";
import { addCheck } from "./check.js";
import { addConformance } from "./conformance.js";
import { addConvert } from "./convert.js";
import { addDiff } from "./diff.js";
import { addEcho } from "./echo.js";
import { addInfo } from "./info.js";
import { addSegment } from "./segment.js";
import { printError } from "./terminal.js";
import { addTypes } from "./types.js";
import { addView } from "./view.js";

const EXIT_BAD_DATA = 1;
const EXIT_BAD_USAGE = 2;

const EXAMPLES = `
Examples:
  pointfield info drive.bag
  pointfield convert scan.pcd scan.ply
  pointfield convert drive.bag frames/ --topic /points

Exit status: 0 done, 1 bad data or a failed check, 2 wrong usage.`;

const program = new Command("pointfield")
  .description("Read, check and convert point clouds and ROS recordings, keeping every bit.")
  .version(createRequire(import.meta.url)("../../package.json").version)
  .addHelpText("after", EXAMPLES)
  .showHelpAfterError("Add --help for the options and examples.")
  .exitOverride();
addInfo(program);
addConvert(program);
addView(program);
addSegment(program);
addDiff(program);
addCheck(program);
addEcho(program);
addTypes(program);
addConformance(program);

// A reader such as `head` may leave before we have finished.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printError(`cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : EXIT_BAD_DATA);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  else if (error instanceof PointfieldError) {
    printError(error.message);
    process.exitCode ??= error.code === "bad-argument" ? EXIT_BAD_USAGE : EXIT_BAD_DATA;
  } else throw error;
}
