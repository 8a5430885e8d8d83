import type { DecodeOptions } from "../../../src/codec/options.js";
import type { Sensor } from "../../../src/codec/sensor.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";
import type { LaserScanLike } from "./decode.js";

/** `sensor_msgs/LaserScan`, as its `.msg` file and REP 117 define it. */
export const laserScan: Sensor = {
  types: ["sensor_msgs/LaserScan"],
  options: RANGE_OPTIONS,
  async load(channel, options: DecodeOptions & RangeOptions) {
    const { fromLaserScan } = await import("./decode.js");
    const read = await objectReader<LaserScanLike>(channel);
    return ({ data }) => fromLaserScan(read(data), options);
  },
};
