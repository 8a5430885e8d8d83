import type { Command } from "commander";
import type { Intrinsics } from "../formats/sensors/depth/options.js";
import type { SensorOptions } from "../formats/sensors/options.js";
import { attempt } from "../node/io-error.js";
import { located } from "../src/errors.js";
import type { FrameOptions } from "../src/ros/frames/options.js";
import { positiveNumber, wholeNumber } from "./arguments.js";
import { addFrameFlags, type FrameFlags, frameOptionsOf } from "./frame-flags.js";
import { addVelodyneFlags, type VelodyneFlags, velodyneOptionsOf } from "./velodyne-flags.js";

/** The flags that say how sensor data becomes a cloud, and in which frame. */
export interface SensorFlags
  extends VelodyneFlags,
    FrameFlags,
    Omit<SensorOptions, keyof VelodyneFlags | "intrinsics"> {
  /** A path. */
  intrinsics?: string;
}

/** Adds the flags for lidars, depth images and frames. */
export function addSensorFlags(command: Command): Command {
  addVelodyneFlags(command)
    .option("--intrinsics <file>", "depth: the camera, as Open3D's JSON or ROS's YAML")
    .option("--camera-info <topic>", "depth: the topic of the CameraInfo (default: the image's own)")
    .option("--color-topic <topic>", "depth: colour the points from these registered images")
    .option("--depth-scale <N>", "depth: stored units to a metre (default: 1000; 1 for floats)", positiveNumber)
    .option("--max-depth <metres>", "depth: readings from this depth on become NaN", positiveNumber)
    .option("--stride <N>", "depth: only every N-th pixel of every N-th row", wholeNumber)
    .option("--cell-size <metres>", "read a PNG as a height map whose pixels are this far apart", positiveNumber);
  return addFrameFlags(command);
}

/** The library's options for those flags, with the files that they name read. */
export async function sensorOptionsOf(flags: SensorFlags): Promise<SensorOptions & FrameOptions> {
  const { cameraInfo, colorTopic, depthScale, maxDepth, stride, cellSize } = flags;
  return {
    ...(await velodyneOptionsOf(flags)),
    ...(await frameOptionsOf(flags)),
    intrinsics: flags.intrinsics === undefined ? undefined : await readIntrinsics(flags.intrinsics),
    cameraInfo,
    colorTopic,
    depthScale,
    maxDepth,
    stride,
    cellSize,
  };
}

async function readIntrinsics(path: string): Promise<Intrinsics> {
  const { parseIntrinsics } = await import("../formats/sensors/depth/intrinsics.js");
  const { readFile } = await import("node:fs/promises");
  const bytes = await attempt("read", path, () => readFile(path));
  return parseIntrinsics(bytes).catch((error) => {
    throw located(error, path);
  });
}
