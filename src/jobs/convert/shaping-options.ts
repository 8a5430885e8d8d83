import { expected } from "../../codec/option-parsers.js";
import { declareOptions } from "../../codec/option-spec.js";

/** How a recording is renamed and split as it is written. */
export interface ShapingOptions {
  /** The new name of each topic, as in `{ "/old": "/new" }`. A `*` in both stands for the same text. */
  rename?: Readonly<Record<string, string>>;
  /** The new name of each type or whole package, as in `{ livox_ros_driver: "livox_ros_driver2" }`. */
  renameType?: Readonly<Record<string, string>>;
  /** Write numbered parts, each a recording of at most this many bytes. */
  splitSize?: number;
  /** Write numbered parts, each a recording of this many seconds of log time. */
  splitDuration?: number;
}

// ROS's own spelling, old:=new, is taken too.
function renaming(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const all = new Map(Object.entries(earlier));
  for (const pair of text.split(",")) {
    const [old, name, ...rest] = pair.split(/:?=/).map((side) => side.trim());
    if (!old || !name || rest.length > 0) expected("OLD=NEW");
    if ((all.get(old) ?? name) !== name) expected("one new name for each old one");
    all.set(old, name);
  }
  return Object.fromEntries(all);
}

function byteCount(text: string): number {
  const [, number, prefix, isBinary] = /^(\d*\.?\d+) ?(?:([kmgt])(i)?b?|b)$/i.exec(text) ?? [];
  const power = prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0;
  // The unit is required, since rosbag counts megabytes and `ros2 bag` bytes.
  return Math.round(Number(number) * (isBinary ? 1024 : 1000) ** power) || expected("a size such as 500MB or 2GiB");
}

const SECONDS: Readonly<Record<string, number>> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600 };

function seconds(text: string): number {
  const [, number, unit = "s"] = /^(\d*\.?\d+) ?(ms|s|m|min|h)?$/.exec(text) ?? [];
  return Number(number) * SECONDS[unit] || expected("a duration such as 30s, 5m or 1h");
}

const group = "Writing recordings";

/** The options of renaming. */
export const RENAME_OPTIONS = declareOptions<Pick<ShapingOptions, "rename" | "renameType">>(
  { group, purpose: "converting one recording to another", isRefusedIfUnused: true },
  {
    rename: { value: "old=new", help: "rename a topic, or several as in '/cam/*=/front/*'", parse: renaming },
    renameType: { value: "old=new", help: "rename a message type, or all types of a package", parse: renaming },
  },
);

/** The options of splitting. */
export const SPLIT_OPTIONS = declareOptions<Pick<ShapingOptions, "splitSize" | "splitDuration">>(
  { group, purpose: "writing recordings, whose format in a folder is named by `to`", isRefusedIfUnused: true },
  {
    splitSize: { value: "size", help: "write numbered parts of at most this size, as in 500MB", parse: byteCount },
    splitDuration: { value: "time", help: "write numbered parts of this length, as in 30s or 5m", parse: seconds },
  },
);
