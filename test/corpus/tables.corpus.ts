import { join } from "node:path";
import { expect, test } from "vitest";
import { convert } from "../../node.js";
import { expectEcho } from "../support/tables.js";
import { scratch } from "../support/tools.js";

const TOPICS = [
  ["mcap/ouster-os1-ros1-zstd.mcap", "/os1_cloud_node/imu"],
  ["mcap/ouster-os1-ros1-zstd.mcap", "/rosout"],
  ["mcap/services-ros2-none.mcap", "/add_two_ints/_service_event"],
  ["mcap/services-ros2-none.mcap", "/parameter_events"],
  ["bag/sick-lidar-radar-bz2.bag", "/sick_lms_1xx/scan"],
  ["bag/sick-lidar-radar-bz2.bag", "/radar"],
  ["bag/sick-lidar-radar-bz2.bag", "/diagnostics"],
  ["bag/turtlesim-tf-lz4.bag", "/turtle1/pose"],
  ["bag/realsense-depth-lz4.bag", "/device_0/sensor_0/Depth_0/info/camera_info"],
  ["db3/talker-schema4", "/rosout"],
];

test.each(TOPICS)("DuckDB reads the tables of %s %s to what echo prints", async (file, topic) => {
  const [at, input] = [scratch(), join(process.env.CORPUS, "recordings", file)];
  for (const table of [at("a.csv"), at("a.parquet")]) {
    const { messages } = await convert(input, table, { topic, asMessages: true, strict: true });
    const read = table.endsWith(".csv") ? `read_csv('${table}', allow_quoted_nulls = false)` : `'${table}'`;
    expect(await expectEcho(read, input, "--topic", topic)).toBe(messages);
  }
});
