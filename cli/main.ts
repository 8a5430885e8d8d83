#!/usr/bin/env node
import { createRequire } from "node:module";
import { CommanderError } from "commander";
import { PointfieldError } from "../node.js";
import { createProgram } from "./program.js";
import { EXIT_BAD_DATA, EXIT_BAD_USAGE, endIfInterrupted, printError, printFailure } from "./terminal.js";

const { version } = createRequire(import.meta.url)("../../package.json");

// A reader such as `head` may leave before we have finished.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printError(`cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : EXIT_BAD_DATA);
});

try {
  await createProgram(version, process.argv[2]).parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  else if (error instanceof PointfieldError) printFailure(error);
  else throw error;
  endIfInterrupted();
}
