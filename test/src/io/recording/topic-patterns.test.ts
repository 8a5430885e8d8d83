import { expect, test } from "vitest";
import { convert, openRecording, writeRecording } from "../../../../node.js";
import { fitsPattern } from "../../../../src/io/recording/topic-patterns.js";
import { readWithRosbag, writeDrive } from "../../../support/drive.js";
import { pointfield, refusal, scratch, testWithPython, toArray } from "../../../support/tools.js";

test.for([
  ["/camera/*", "/camera/left/image", true],
  ["/camera/*", "camera/image", true],
  ["camera/*", "/camera/image", true],
  ["/camera/*", "/camera", false],
  ["/camera/*", "/robot/camera/image", false],
  ["*/imu", "/imu", true],
  ["*/imu", "/a/b/imu", true],
  ["*/imu", "/a_imu", false],
  ["/cam?/*raw", "/cam0/raw/image_raw", true],
  ["/cam?", "/cam10", false],
  ["/a.b", "/axb", false],
  [`${"*a".repeat(40)}b`, "a".repeat(200), false],
])("%s on %s is %s", ([pattern, topic, fits]) => {
  expect(fitsPattern(topic, pattern)).toBe(fits);
});

async function drive() {
  const [path, warnings] = [scratch(), []];
  const onWarning = ({ message }) => warnings.push(message);
  return { path, warnings, recording: await openRecording(await writeDrive(path("a.bag")), { onWarning }) };
}

test("a query takes patterns and exclusions, and gives no message twice", async () => {
  const { recording, warnings } = await drive();
  const topics = async (query) =>
    (await toArray(recording.messages({ ...query, index: 0 }))).map((m) => m.topic).sort();
  expect(await topics({ topic: ["/camera/*", "*/note"] })).toEqual(["/camera/left/note", "/camera/note"]);
  expect(await topics({ topic: "/camera/*", exclude: "*left*" })).toEqual(["/camera/note"]);
  expect(await topics({ exclude: ["/camera/*", "tf_static"] })).toEqual(["/lidar/points"]);
  expect((await recording.cloud({ topic: "*", exclude: "/tf_static", frame: "base" })).frameId).toBe("base");
  expect(warnings).toEqual([]);
  await topics({ exclude: "/tf_statik" });
  expect(warnings).toEqual([expect.stringMatching(/no effect for "\/tf_statik".*did you mean "\/tf_static"/)]);
});

test.for([
  [{ topic: "/lidar/pionts" }, "not-found", /\(did you mean "\/lidar\/points"\?\); it has:/],
  [{ topic: "points" }, "not-found", /did you mean "\/lidar\/points"/],
  [{ topic: "note" }, "not-found", /no topic "note"; it has:/],
  [{ topic: "/radar/*" }, "not-found", /no topic "\/radar\/\*"/],
  [{ topic: "/camera/*" }, "unsupported", /no topic of "\/camera\/\*" gives clouds/],
  [{ exclude: "/lidar/*" }, "not-found", /no topic that `exclude` leaves gives clouds/],
  [{ exclude: "*" }, "not-found", /`exclude` leaves no topic/],
])("clouds of %o are refused", async ([query, code, message]) => {
  await expect((await drive()).recording.cloud(query)).rejects.toThrow(refusal(code, message));
});

testWithPython("rosbag")("an excluded topic is in no output, not even as a carried message", async () => {
  const { path } = await drive();
  const options = { exclude: ["/camera/*", "/tf*"], start: "+2.8", frame: "base", strict: true };
  await convert(path("a.bag"), path("b.bag"), options);
  expect(readWithRosbag(path("b.bag"))).toEqual([[28, 29].map((t) => ["/lidar/points", "sensor_msgs/PointCloud2", t])]);
  const { stdout } = pointfield("echo", path("a.bag"), "--topic", "/camera/*", "--exclude", "*left*", "--index", "0");
  expect(JSON.parse(stdout).topic).toBe("/camera/note");
});

test("a pattern does not turn a sensor's messages into clouds, as naming their topic does", async () => {
  const { path } = await drive();
  const scan = {
    header: { seq: 0, stamp: { sec: 1, nsec: 0 }, frame_id: "a" },
    angle_min: 0,
    angle_max: 1,
    angle_increment: 1,
    time_increment: 0,
    scan_time: 0,
    range_min: 0,
    range_max: 9,
    ranges: [1, 2],
    intensities: [],
  };
  await writeRecording(path("s.bag"), [{ topic: "/scan", type: "sensor_msgs/LaserScan", logTime: 1n, message: scan }]);
  const edited = async (topic) => {
    const { plan } = await convert([path("a.bag"), path("s.bag")], path("b.bag"), {
      topic,
      dropNan: true,
      dryRun: true,
    });
    return plan.topics.flatMap((row) => (row.asClouds ? row.topic : []));
  };
  expect(await edited("*")).toEqual(["/lidar/points"]);
  expect(await edited(["*", "/scan"])).toEqual(["/lidar/points", "/scan"]);
});
