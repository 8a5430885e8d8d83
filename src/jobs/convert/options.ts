import type { SensorOptions } from "../../../formats/sensors/options.js";
import type { Cloud } from "../../cloud.js";
import type { EncodeOptions, ReadOptions, RecordingOptions, WriteOptions } from "../../codec/options.js";
import { fail } from "../../errors.js";
import type { Selection } from "../../io/recording/select.js";
import type { WriteRecordingOptions } from "../../io/recording/write.js";
import type { Loss } from "../../report.js";
import type { FrameOptions } from "../../ros/frames/options.js";

/** What a conversion reads, changes and writes. The selection applies to recordings. */
export interface ConvertOptions
  extends Omit<RecordingOptions, "format">,
    Pick<ReadOptions, "batchBytes" | "columns" | "decimal">,
    Selection,
    SensorOptions,
    FrameOptions,
    EncodeOptions,
    Pick<WriteOptions, "picture">,
    Pick<WriteRecordingOptions, "compression" | "profile"> {
  /** The input's format, where neither content nor extension tells it. */
  from?: string;
  /** The output's format. Default: the one that its extension stands for, and `"pcd"` in a folder. */
  to?: string;
  /** Make one cloud of all the inputs or selected messages. */
  merge?: boolean;
  /**
   * Changes each whole cloud, which is then held in memory: a file's, or each message's. It runs after the move to
   * `frame`, and before `dropNan`, `fields`, `float32` and `merge`. It must not change the cloud that it is given.
   */
  edit?: (cloud: Cloud) => Cloud;
  /** Keep only these fields, in this order. */
  fields?: readonly string[];
  /** Drop the points that have a NaN or infinite coordinate. */
  dropNan?: boolean;
  /** Store x, y and z as float32, as RViz needs them. Any rounding is reported as a loss. */
  float32?: boolean;
  /** From one recording to another: writes each topic that gives clouds as PointCloud2. */
  asClouds?: boolean;
  /** From cloud files to a recording: clouds a second, for those that store no stamp. Default: 10. */
  rate?: number;
  /** The frame of cloud files that store none. Into a recording and without `frame`, the default is `"map"`. */
  frameId?: string;
}

/** What a conversion wrote, and what it could not carry. */
export interface ConvertResult {
  losses: Loss[];
  files: number;
  /** In a recording. */
  messages: number;
  /** In the clouds that were encoded. Messages that were only copied do not count. */
  points: number;
}

/** Refuses options that would have no effect, so that nobody believes they had. `reason` follows the flag's name. */
export function refuseOptions(options: ConvertOptions, names: readonly (keyof ConvertOptions)[], reason: string): void {
  const given = names.find((name) => options[name] !== undefined && options[name] !== false);
  if (given) fail("bad-argument", `--${given.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${reason}`);
}
