import type { Loss } from "../../src/report.js";
import type { EncodeOptions, ReadOptions, RecordingOptions } from "../options.js";
import type { Selection } from "../recording/select.js";

/** What a conversion reads, changes and writes. The selection applies to recordings. */
export interface ConvertOptions
  extends Omit<RecordingOptions, "format">,
    Pick<ReadOptions, "batchBytes">,
    Selection,
    EncodeOptions {
  /** The input's format, where neither content nor extension tells it. */
  from?: string;
  /** The output's format. Default: the one that its extension stands for, and `"pcd"` in a folder. */
  to?: string;
  /** Make one cloud of all the inputs or selected messages. */
  merge?: boolean;
  /** Keep only these fields, in this order. */
  fields?: readonly string[];
  /** Drop the points that have a NaN or infinite coordinate. */
  dropNan?: boolean;
  /** Store x, y and z as float32, as RViz needs them. Any rounding is reported as a loss. */
  float32?: boolean;
}

/** What a conversion wrote, and what it could not carry. */
export interface ConvertResult {
  losses: Loss[];
  files: number;
  points: number;
}
