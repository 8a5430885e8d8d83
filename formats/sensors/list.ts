import type { Channel } from "../../src/codec/container.js";
import type { CloudSource } from "../../src/codec/sensor.js";
import { shortTypeName } from "../../src/ros/type-names.js";
import { depthSource } from "./depth/sensor.js";
import { MESSAGE_SOURCES } from "./message-sources.js";
import { usingOnly } from "./options-in-use.js";
import { pointCloud2Source } from "./pointcloud2/sensor.js";
import { velodyneSource } from "./velodyne/sensor.js";

const SOURCES: readonly CloudSource[] = [
  usingOnly(pointCloud2Source, []),
  depthSource,
  usingOnly(velodyneSource, ["model", "calibration", "returns", "range"]),
  ...MESSAGE_SOURCES,
];

/** What reads a channel's type as clouds, if anything does. */
export function cloudSourceOf({ type }: Channel): CloudSource | undefined {
  return SOURCES.find((source) => source.types.includes(shortTypeName(type)));
}
