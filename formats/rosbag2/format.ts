import { hasMagic } from "../../src/bytes/text.js";
import type { RecordingFormat } from "../../src/codec/format.js";

/**
 * The ROS 2 bag: a folder of SQLite or MCAP files with a `metadata.yaml`, or one such file. It has no specification
 * but the source of the rosbag2 packages; the databases follow SQLite's "Database File Format".
 */
export const rosbag2: RecordingFormat = {
  kind: "recording",
  name: "rosbag2",
  extensions: [".db3", ".zstd"],
  matches: (start) => hasMagic(start, "SQLite format 3\0") || hasMagic(start, "\x28\xb5\x2f\xfd"),
  open: async (source, options) => (await import("./open.js")).openFile(source, options),
  openFolder: async (folder, options) => (await import("./open.js")).openFolder(folder, options),
  folderFiles: /\.(db3|mcap)(\.zstd)?$|^metadata\.yaml$/i,
  writer: {
    writesFolder: true,
    compressions: ["none", "lz4", "zstd"],
    profiles: ["ros2"],
    holds: { publishTime: true, sequence: true, customData: true, extrasOf: "mcap" },
    findOlder: async (folder, shard, isInput) => (await import("./names.js")).findOlder(folder, shard, isInput),
    write: async (folder, contents, options) => (await import("./writer.js")).writeRosbag2(folder, contents, options),
  },
};
