import { Command } from "commander";
import { addCheck } from "./check.js";
import { addConformance } from "./conformance.js";
import { addConvert } from "./convert.js";
import { addDiff } from "./diff.js";
import { addEcho } from "./echo.js";
import { addInfo } from "./info.js";
import { addSegment } from "./segment.js";
import { addTypes } from "./types.js";
import { addView } from "./view.js";

const EXAMPLES = `
Examples:
  pointfield info drive.bag
  pointfield convert scan.pcd scan.ply
  pointfield convert drive.bag frames/ --topic /points

Exit status: 0 done, 1 bad data or a failed check, 2 wrong usage.`;

const COMMANDS = new Map(
  Object.entries({
    info: addInfo,
    convert: addConvert,
    view: addView,
    segment: addSegment,
    diff: addDiff,
    check: addCheck,
    echo: addEcho,
    types: addTypes,
    conformance: addConformance,
  }),
);

/**
 * The command line, ready to parse. It throws where commander would end the process. Where `firstWord` names a
 * command, the others are left out, since declaring their flags takes time.
 */
export function createProgram(version: string, firstWord = ""): Command {
  const program = new Command("pointfield")
    .description("Read, check and convert point clouds and ROS recordings, keeping every bit.")
    .version(version)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("Add --help for the options and examples.")
    .exitOverride();
  const named = COMMANDS.get(firstWord);
  for (const add of named ? [named] : COMMANDS.values()) add(program);
  return program;
}
