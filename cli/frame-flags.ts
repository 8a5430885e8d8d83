import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import { attempt } from "../node/io-error.js";
import { located } from "../src/errors.js";
import type { FrameOptions } from "../src/ros/frames/options.js";
import { list } from "./arguments.js";

/** The flags that move clouds to another frame. */
export interface FrameFlags extends Omit<FrameOptions, "urdf"> {
  /** A path. */
  urdf?: string;
}

/** Adds the flags that move clouds to another frame. */
export function addFrameFlags(command: Command): Command {
  return command
    .option("--frame <name>", "move points and normals to this frame, by /tf, /tf_static and --urdf")
    .option("--urdf <file>", "take transforms from this robot's fixed joints")
    .option("--tf-topic <topics>", "the topics of the transforms (default: every tf and tf_static)", list)
    .option("--float64", "store the moved x, y and z as float64, as coordinates in the millions need");
}

/** The library's options for those flags. */
export async function frameOptionsOf({ frame, urdf, tfTopic, float64 }: FrameFlags): Promise<FrameOptions> {
  if (urdf === undefined) return { frame, tfTopic, float64 };
  const bytes = await attempt("read", urdf, () => readFile(urdf));
  const { parseUrdf } = await import("../src/ros/frames/urdf.js");
  try {
    return { frame, tfTopic, float64, urdf: await parseUrdf(bytes) };
  } catch (error) {
    throw located(error, urdf);
  }
}
