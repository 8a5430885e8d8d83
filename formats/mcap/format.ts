import { hasMagic } from "../../src/bytes/text.js";
import type { RecordingFormat } from "../../src/codec/format.js";

/** MCAP of any profile, as the "MCAP Format Specification" defines it. */
export const mcap: RecordingFormat = {
  kind: "recording",
  name: "mcap",
  extensions: [".mcap"],
  matches: (start) => hasMagic(start, "\x89MCAP"),
  open: async (source, options) => (await import("./open.js")).openMcap(source, options),
  writer: {
    writesFolder: false,
    compressions: ["zstd", "lz4", "none"],
    profiles: ["ros2", "ros1"],
    holds: { publishTime: true, sequence: true, customData: true, extrasOf: "mcap" },
    write: async (sink, contents, options) => (await import("./writer.js")).writeMcap(sink, contents, options),
  },
};
