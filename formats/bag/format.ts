import { hasMagic } from "../../src/bytes/text.js";
import type { RecordingFormat } from "../../src/codec/format.js";

/** The ROS 1 bag, as the ROS wiki's page "Bags/Format/2.0" specifies it. */
export const bag: RecordingFormat = {
  kind: "recording",
  name: "bag",
  extensions: [".bag"],
  matches: (start) => ["#ROSBAG", "#ROSRECORD", "#ROSLOG"].some((magic) => hasMagic(start, magic)),
  open: async (source, options) => (await import("./open.js")).openBag(source, options),
  writer: {
    writesFolder: false,
    compressions: ["none", "lz4"],
    profiles: ["ros1"],
    // The C++ reader drops index entries before `ros::TIME_MIN`, which is 1 ns.
    holds: { publishTime: false, sequence: false, timeZero: false },
    write: async (sink, contents, options) => (await import("./writer.js")).writeBag(sink, contents, options),
  },
};
