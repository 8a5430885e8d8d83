import type { Command } from "commander";
import { generateTypes } from "../node.js";
import { addJobFlags } from "./flags.js";
import { print } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield types drive.mcap > messages.ts
  pointfield types drive.bag --topic /points
  pointfield types my_msgs/msg/*.msg --profile ros2
  pointfield types scan.pcd`;

/** Adds `pointfield types`. */
export function addTypes(program: Command): void {
  const command = program
    .command("types")
    .description("print TypeScript for the messages of recordings and .msg files, and for the points of clouds")
    .argument("<files...>")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags(command, "types");
  command.action(async (files: string[]) => {
    print((await generateTypes(files, await options())).trimEnd());
  });
}
