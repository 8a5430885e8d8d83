import { declareOptions } from "../../../src/codec/option-spec.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import type { RangeOptions } from "../range-options.js";
import type { LidarCalibration } from "./lasers.js";

/** What the lidars that send packets share. */
export interface LidarOptions {
  /** From `parseCalibration`. Default: what the recording holds, or else the model's nominal angles. */
  calibration?: LidarCalibration;
  /**
   * Which returns of a dual-return sensor to keep. The last is the farthest. `"first"` and `"second"` go by the order
   * in the packet, and are not for a Velodyne. Default: `"both"`.
   */
  returns?: "both" | "strongest" | "last" | "first" | "second";
}

/** How the packets of an Ouster, Hesai or RoboSense are read. */
export interface PacketOptions extends LidarOptions, RangeOptions, Pick<DecodeOptions, "onWarning" | "limits"> {}

/** The values of `returns`. */
export const RETURNS = ["both", "strongest", "last", "first", "second"];

/** The options of every lidar that sends packets. */
export const LIDAR_OPTIONS = declareOptions<LidarOptions>(
  { group: "Lidars", purpose: "a lidar's packets" },
  {
    calibration: {
      value: "file",
      help: "Velodyne's YAML or db.xml, Ouster's JSON, or a CSV of angles",
      parseFile: async (bytes) => (await import("./calibration.js")).parseCalibration(bytes),
    },
    returns: { value: "which", help: "which of dual returns to keep (default: both)", choices: RETURNS },
  },
);
