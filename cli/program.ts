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

/** The command line, ready to parse. It throws where commander would end the process. */
export function createProgram(version: string): Command {
  const program = new Command("pointfield")
    .description("Read, check and convert point clouds and ROS recordings, keeping every bit.")
    .version(version)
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
  return program;
}
