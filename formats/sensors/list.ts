import { pointCloud2Source } from "../pointcloud2/source.js";
import type { Channel } from "../recording/container.js";
import { shortTypeName } from "../recording/type-names.js";
import { depthSource } from "./depth/source.js";
import { MESSAGE_SOURCES } from "./message-sources.js";
import { usingOnly } from "./options-in-use.js";
import type { CloudSource } from "./source.js";
import { velodyneSource } from "./velodyne/source.js";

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
