import { ros1, ros2jazzy } from "@foxglove/rosmsg-msgs-common";
import { expect, test } from "vitest";
import { messageEncoder } from "../../../../src/ros/messages/encode.js";
import { python, refusal, testWithPython } from "../../../support/tools.js";
import { channelOf, decode, hex, RULE, textOf, toHex, translator } from "./support.js";

// One message of each of Debian's standard types, with something in every member.
const STANDARD = `
import io, json, importlib, genpy, genpy.message
def value(kind):
    if kind.endswith("]"):
        base, count = kind[:-1].split("[")
        return bytes(range(1, 1 + int(count or 2))) if base in ("uint8", "char") else [value(base) for _ in range(int(count or 2))]
    if "/" in kind:
        cls = genpy.message.get_message_class(kind)
        return cls(*[0 if name == "seq" else value(t) for name, t in zip(cls.__slots__, cls._slot_types)])
    return {"string": "abc", "time": genpy.Time(1, 2), "duration": genpy.Duration(-3, 4), "bool": True}.get(kind, 5)
out = []
for package in ("std_msgs", "geometry_msgs", "sensor_msgs", "rosgraph_msgs"):
    for cls in vars(importlib.import_module(package + ".msg")).values():
        if not hasattr(cls, "_md5sum"): continue
        data = io.BytesIO(); value(cls._type).serialize(data)
        out.append(dict(type=cls._type, md5sum=cls._md5sum, text=cls._full_text, data=data.getvalue().hex()))
print(json.dumps(out))`;

testWithPython("sensor_msgs")("standard types go to ROS 2's standard types and come back whole", async () => {
  const types = python(STANDARD);
  expect(types.length).toBeGreaterThan(80);
  for (const { type, md5sum, text, data } of types) {
    const channel = channelOf("ros1", text, type);
    for (const given of [channel, channelOf("ros1", "", type)]) {
      expect((await translator(given, "ros1")).channel.metadata, type).toEqual({ md5sum });
    }
    const { encode } = await messageEncoder("/t", type, undefined, "ros1");
    expect(toHex(encode(await decode(channel, hex(data)))), type).toBe(data);
    const there = await translator(channel, "ros2");
    const cdr = there.translate(hex(data));
    if (type in ros2jazzy) {
      const bare = channelOf("cdr", undefined, there.channel.type);
      expect(await decode(bare, cdr), type).toEqual(await decode(there.channel, cdr));
    }
    const back = await translator(there.channel, "ros1");
    expect([back.channel.type, back.channel.metadata.md5sum, toHex(back.translate(cdr))]).toEqual([type, md5sum, data]);
    expect([...there.losses, ...back.losses], type).toEqual([]);
  }
});

const CUSTOM = `byte MASK=0xF0\nbool ON=true\nstring<=9 WORD="é😀 b" # note\nfloat32 HALF=0.5
std_msgs/Header header\nbyte level 3\nchar letter\nstring<=4[<=2] names\nwstring wide\nbuiltin_interfaces/Duration[] waits
geometry_msgs/PoseStamped[] poses\nNothing nothing\nint64 big\n${RULE}\nMSG: my_msgs/Nothing\n`;

testWithPython("genpy")("genpy builds a class from a translated definition, and agrees on sum and values", async () => {
  const { channel, encode } = await messageEncoder("/t", "my_msgs/Thing", CUSTOM, "ros2");
  const header = { stamp: { sec: 1, nanosec: 2 }, frame_id: "map" };
  const waits = [{ sec: -1, nanosec: 5 }];
  const message = {
    header,
    level: 200,
    letter: 65,
    names: ["a"],
    wide: "ü",
    waits,
    poses: [],
    nothing: {},
    big: -(2n ** 62n),
  };
  const there = await translator(channel, "ros1");
  const seen = python(
    `import sys, json, genpy.dynamic
cls = genpy.dynamic.generate_dynamic("my_msgs/Thing", sys.argv[1])["my_msgs/Thing"]
m = cls().deserialize(bytes.fromhex(sys.argv[2]))
print(json.dumps([cls._md5sum, m.MASK, m.ON, m.WORD, m.header.stamp.nsecs, m.level, m.names, m.wide, m.waits[0].secs, str(m.big)]))`,
    textOf(there.channel),
    toHex(there.translate(encode(message))),
  );
  expect(seen).toEqual([there.channel.metadata.md5sum, 240, true, "é😀 b", 2, 200, ["a"], "ü", -1, `${message.big}`]);
  expect(textOf(there.channel).match(/MSG: std_msgs\/Header/g)).toHaveLength(1);
  expect(there.losses.map(({ message }) => message)).toEqual([
    expect.stringMatching(/bounds and defaults/),
    expect.stringMatching(/wstring/),
  ]);
});

test("every type that both have corresponds", async () => {
  const shared = Object.keys(ros1).filter((type) => type in ros2jazzy && type !== "rcl_interfaces/Log");
  for (const type of shared) {
    const there = await translator(channelOf("ros1", "", type), "ros2");
    const back = await translator(there.channel, "ros1");
    expect([...there.losses, ...back.losses], type).toEqual([]);
  }
});

test.each([
  ["diagnostic_msgs/DiagnosticArray", "60810da900de1dd6ddd437c3503511da"],
  ["visualization_msgs/Marker", "4048c9de2a16f4ae8e0538085ebf1b97"],
  ["tf2_msgs/TFMessage", "94810edda583a504dfda3829e70d7eec"],
  ["nav_msgs/Odometry", "cd5e73d190d741a2f92e81eda573aca7"],
])("%s gets its ROS 1 sum", async (type, md5sum) => {
  expect((await translator(channelOf("cdr", undefined, type), "ros1")).channel.metadata).toEqual({ md5sum });
});

test("names follow ROS 2", async () => {
  expect((await translator(channelOf("ros1", "", "tf/tfMessage"), "ros2")).channel.type).toBe("tf2_msgs/msg/TFMessage");
  expect(textOf((await translator(channelOf("ros1", "", "sensor_msgs/CameraInfo"), "ros2")).channel)).toContain(
    "[9] k\n",
  );
  const { channel, losses } = await translator(
    channelOf("ros1", "byte max=-1\nbyte myX\nint8 my_x", "a/my_thing"),
    "ros2",
  );
  expect([channel.type, textOf(channel)]).toEqual(["a/msg/MyThing", "int8 MAX=-1\nint8 my_x_2\nint8 my_x\n"]);
  expect(losses).toHaveLength(3);
});

test("NaN payloads, odd booleans and strings in any encoding keep their bits", async () => {
  const there = await translator(channelOf("ros1", "float32 a\nbool b\nstring c\nfloat64 d"), "ros2");
  const cdr = there.translate(hex("0100a07f 02 02000000 e900 010000000000f47f"));
  expect(cdr).toEqual(hex("00010000 0100a07f 02000000 03000000 e9000000 010000000000f47f"));
});

test("a nonzero seq and a time past 2038 are each reported once", async () => {
  const { translate, losses } = await translator(channelOf("ros1", "Header header"), "ros2");
  translate(hex("00000000 01000000 02000000 00000000"));
  expect(losses).toEqual([]);
  for (const seq of ["01", "02"]) translate(hex(`${seq}000000 00000080 02000000 00000000`));
  expect(losses).toMatchObject([{ kind: "field", field: "std_msgs/Header.seq" }, { kind: "stamp" }]);
});

test("a standard name with other members is reported, and keeps them", async () => {
  const { channel, losses } = await translator(channelOf("ros1", "float32 x", "geometry_msgs/Point"), "ros2");
  expect(textOf(channel)).toBe("float32 x\n");
  expect(losses).toMatchObject([
    { kind: "type", message: expect.stringMatching(/not those of ROS 2's standard type/) },
  ]);
});

test("the same wire leaves bytes alone; what cannot be translated is refused", async () => {
  const bytes = hex("0102");
  const unknown = channelOf("cdr", undefined, "a/msg/B");
  const same = await translator(unknown, "ros2");
  expect(same.channel).toEqual(unknown);
  expect(same.translate(bytes)).toBe(bytes);
  await expect(translator(unknown, "ros1")).rejects.toEqual(refusal("unsupported", /no definition/));
  await expect(translator(channelOf("json"), "ros2")).rejects.toEqual(refusal("unsupported", /"json"/));
});
