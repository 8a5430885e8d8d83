import type { DecodeOptions } from "../../../src/codec/options.js";
import type { Sensor } from "../../../src/codec/sensor.js";
import { wireOf } from "../../../src/ros/message-parts.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";
import type { LivoxLike } from "./decode.js";

const DRIVERS = ["livox_ros_driver", "livox_ros_driver2", "livox_ros2_driver", "livox_interfaces", "livox_interfaces2"];

/** Livox's `CustomMsg`, as the `.msg` file of its drivers defines it. On the ROS wires it needs no definition. */
export const livox: Sensor = {
  types: DRIVERS.map((name) => `${name}/CustomMsg`),
  options: RANGE_OPTIONS,
  async load(channel, options: DecodeOptions & RangeOptions) {
    const { fromLivox, readLivox } = await import("./decode.js");
    const wire = wireOf(channel);
    const read = wire ? (data: Uint8Array) => readLivox(data, wire) : await objectReader<LivoxLike>(channel);
    return ({ data }) => fromLivox(read(data), options);
  },
};
