import { existsSync } from "node:fs";
import { parse } from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { expect, test } from "vitest";
import { convert, openRecording, writeRecording } from "../../../../node.js";
import { readWithMcapCore, readWithRosbag, tenths, writeDrive } from "../../../support/drive.js";
import { pointfield, python, refusal, scratch, testWithPython, toArray } from "../../../support/tools.js";

const testWithRosbag = testWithPython("rosbag");

testWithRosbag(
  "topics are selected, cut and moved by their old names, and written under the new",
  { tags: "slow" },
  async () => {
    const path = scratch();
    await writeDrive(path("a.bag"));
    const renames = ["--rename", "/camera/*=/front/*,camera/note:=/note", "--rename", "/lidar/points=/points"];
    const flags = [...renames, "--start", "+2.5", "--end", "+2.5", "--frame", "base", "--strict"];
    expect(pointfield("convert", path("a.bag"), path("b.bag"), ...flags, "--dry-run").stdout).toMatch(
      /as clouds to \/points/,
    );
    expect(pointfield("convert", path("a.bag"), path("b.bag"), ...flags).status).toBe(0);
    const topics = readWithRosbag(path("b.bag"))[0].map(([topic]) => topic);
    expect(topics.sort()).toEqual(["/front/left/note", "/note", "/points", "/tf_static", "/tf_static"]);
    expect((await (await openRecording(path("b.bag"))).cloud()).frameId).toBe("base");
  },
);

test("two topics can swap names, and joining two is a loss", async () => {
  const path = scratch();
  const [a, b] = ["/camera/note", "/lidar/points"];
  await convert(await writeDrive(path("a.bag")), path("b.bag"), { rename: { [a]: b, [b]: a }, strict: true });
  expect((await openRecording(path("b.bag"))).topics).toContainEqual(expect.objectContaining({ topic: a, count: 30 }));
  const rename = { "/camera/*": "/note" };
  for (const dryRun of [true, false]) {
    const joining = convert(path("a.bag"), path("c.mcap"), { rename, dryRun, strict: true });
    await expect(joining).rejects.toThrow(refusal("lossy", /joins "\/camera\/left\/note" and "\/camera\/note"/));
  }
  await convert(path("a.bag"), path("c.mcap"), { rename, profile: "ros2", compression: "none" });
  const notes = (await readWithMcapCore(path("c.mcap"))).messages.filter(({ topic }) => topic === "/note");
  expect([notes.length, new Set(notes.map(({ channelId }) => channelId)).size]).toEqual([12, 1]);
});

test.for([
  [{ rename: { "/lidar/point": "/p" } }, "not-found", /did you mean "\/lidar\/points"/],
  [{ rename: { "/camera/note": "/lidar/points" } }, "bad-argument", /a topic has one type/],
  [{ rename: { "/camera/note": "/*" } }, "bad-argument", /at most one \*/],
  [{ rename: { "/camera/note": "" } }, "bad-argument", /a new name for each old one/],
  [{ rename: new Map([["/a", "/b"]]) }, "bad-argument", /is an object/],
  [{ rename: { "/camera/note": "/n" }, to: "pcd" }, "bad-argument", /`rename` has no effect/],
  [{ renameType: { "std_msgs/Strin": "a/B" } }, "not-found", /did you mean "std_msgs\/String"/],
  [{ renameType: { "std_msgs/String": "a" } }, "bad-argument", /two types/],
  [{ renameType: { "std_msgs/String": "a/B\nint8 c" } }, "bad-argument", /two types/],
  [{ renameType: { "std_msgs/String": "sensor_msgs/Imu" } }, "bad-argument", /standard type with other members/],
  [{ renameType: { "geometry_msgs/Vector3": "a/B", "geometry_msgs/Quaternion": "a/B" } }, "bad-argument", /one name/],
  [{ renameType: { sensor_msgs: "a" }, dropNan: true }, "not-found", /no copied topic/],
])("%o is refused", async ([options, code, message]) => {
  const path = scratch();
  await expect(convert(await writeDrive(path("a.bag")), path("b.bag"), options)).rejects.toThrow(
    refusal(code, message),
  );
  expect(existsSync(path("b.bag"))).toBe(false);
});

const RULE = "=".repeat(80);
const LIVOX = `Header header
uint32 point_num # Of this sweep
CustomPoint[] points
${RULE}
MSG: std_msgs/Header
uint32 seq
time stamp
string frame_id
${RULE}
MSG: livox_ros_driver/CustomPoint
float32 x
uint8 line
`;

/** A bag as rosbag writes it, with the definition's very text. */
function livoxBag(path) {
  const script = `
import json, sys, genpy, genpy.dynamic, rosbag
types = genpy.dynamic.generate_dynamic("livox_ros_driver/CustomMsg", sys.argv[2])
message = types["livox_ros_driver/CustomMsg"](point_num=1, points=[types["livox_ros_driver/CustomPoint"](1.5, 3)])
with rosbag.Bag(sys.argv[1], "w") as bag: bag.write("/livox", message, genpy.Time(1700000000))
print(json.dumps(message._md5sum))`;
  return python(script, path, LIVOX);
}

for (const [renameType, root, point] of [
  [{ livox_ros_driver: "livox_ros_driver2" }, "livox_ros_driver2/CustomMsg", "livox_ros_driver2/CustomPoint"],
  [{ "livox_ros_driver/CustomMsg": "other/msg/Sweep" }, "other/Sweep", "livox_ros_driver/CustomPoint"],
  [{ "livox_ros_driver/CustomPoint": "other/Dot" }, "livox_ros_driver/CustomMsg", "other/Dot"],
]) {
  testWithRosbag(`${JSON.stringify(renameType)} is read in both ROS versions`, async () => {
    const path = scratch();
    const sum = livoxBag(path("a.bag"));
    await convert(path("a.bag"), path("b.bag"), { renameType, strict: true });
    const script = `
import json, sys, rosbag
[(_, m, _)] = rosbag.Bag(sys.argv[1]).read_messages()
print(json.dumps([m._type, m.points[0]._type, m.points[0].x, m._md5sum, "# Of this sweep" in m._full_text]))`;
    expect(python(script, path("b.bag"))).toEqual([root, point, 1.5, sum, true]);

    // Once while it is translated, and once afterwards.
    const ros2 = { profile: "ros2", compression: "none" };
    await convert(path("a.bag"), path("c.mcap"), { ...ros2, renameType });
    await convert(path("a.bag"), path("plain.mcap"), ros2);
    await convert(path("plain.mcap"), path("d.mcap"), { ...ros2, renameType, strict: true });
    for (const name of ["c.mcap", "d.mcap"]) {
      const [{ schema, data }] = (await readWithMcapCore(path(name))).messages;
      const types = parse(new TextDecoder().decode(schema.data), { ros2: true });
      expect([schema.name, types[0].definitions.at(-1).type]).toEqual([root.replace("/", "/msg/"), point]);
      expect(new MessageReader(types).readMessage(data).points).toEqual([{ x: 1.5, line: 3 }]);
    }
  });
}

test.for([
  ["IDL", { encoding: "ros2idl", data: "module a { module msg { struct B { int32 n; }; }; };" }, { n: 7 }],
  ["no definition", undefined, undefined],
])("a type with %s is renamed, and loses the hash of its old name", async ([, stored, expected]) => {
  const path = scratch();
  const definition = stored && { ...stored, data: new TextEncoder().encode(stored.data) };
  const channel = {
    topic: "/t",
    type: "a/msg/B",
    encoding: "cdr",
    definition,
    metadata: { topic_type_hash: "RIHS01_0" },
  };
  const data = Uint8Array.of(0, 1, 0, 0, 7, 0, 0, 0);
  await writeRecording(path("a.mcap"), [{ channel, logTime: tenths(0), data }]);
  await convert(path("a.mcap"), path("b.mcap"), { renameType: { a: "c" } });
  const recording = await openRecording(path("b.mcap"));
  const [message] = await toArray(expected ? recording.messages() : recording.rawMessages());
  expect([message.channel.type, message.data, message.message]).toEqual(["c/msg/B", data, expected]);
  expect(message.channel.metadata).not.toHaveProperty("topic_type_hash");
});

test("a standard type whose header is renamed fits its stored definition on the other wire", async () => {
  const path = scratch();
  const header = { seq: 3, stamp: { sec: 101, nsec: 5 }, frame_id: "imu" };
  const message = { header, point: { x: 1, y: 2, z: 3 } };
  await writeRecording(path("a.bag"), [{ topic: "/a", type: "geometry_msgs/PointStamped", message, logTime: 1n }]);
  await convert(path("a.bag"), path("b.mcap"), { profile: "ros2", renameType: { std_msgs: "my" } });
  const [{ channel, data }] = await toArray((await openRecording(path("b.mcap"))).rawMessages());
  const reader = new MessageReader(parse(new TextDecoder().decode(channel.definition.data), { ros2: true }));
  expect(reader.readMessage(data)).toMatchObject({
    header: { stamp: { sec: 101 }, frame_id: "imu" },
    point: message.point,
  });
  await convert(path("b.mcap"), path("c.bag"));
  expect((await toArray((await openRecording(path("c.bag"))).messages()))[0].message).toEqual(message);
});
