import { parse } from "@foxglove/rosmsg";
import { MessageWriter } from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { expect, test } from "vitest";
import { messageDecoder } from "../../../../src/ros/messages/decode.js";
import { messageEncoder } from "../../../../src/ros/messages/encode.js";
import { refusal } from "../../../support/tools.js";
import { channelOf, decode, hex, RULE, translator } from "./support.js";

const MIXED = `bool a\nfloat64 b\nint16[] c\nstring d\nuint64[] e\nInner[] f\nuint8[3] g\nint64 h\nfloat32 i
${RULE}\nMSG: my_msgs/Inner\nint8 j\nstring[2] k\nfloat64[] l`;
const mixed = fc.record(
  {
    a: fc.boolean(),
    b: fc.double({ noNaN: true }),
    c: fc.int16Array(),
    d: fc.string(),
    e: fc.bigUint64Array({ minLength: 1 }),
    f: fc.array(
      fc.record({
        j: fc.integer({ min: -128, max: 127 }),
        k: fc.tuple(fc.string(), fc.string()),
        l: fc.float64Array({ noNaN: true, minLength: 1 }),
      }),
    ),
    g: fc.uint8Array({ minLength: 3, maxLength: 3 }),
    h: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    i: fc.float({ noNaN: true }),
  },
  { noNullPrototype: true },
);

test("CDR agrees with Foxglove's writer, and survives the way through ROS 1", async () => {
  const theirs = new MessageWriter(parse(MIXED, { ros2: true }));
  const { channel, encode } = await messageEncoder("/t", "my_msgs/Thing", MIXED, "ros2");
  const read = await messageDecoder(channel);
  const there = await translator(channel, "ros1");
  const back = await translator(there.channel, "ros2");
  fc.assert(
    fc.property(mixed, (message) => {
      const bytes = theirs.writeMessage(message);
      expect(encode(message)).toEqual(bytes);
      expect(read(bytes)).toEqual(message);
      expect(back.translate(there.translate(bytes))).toEqual(bytes);
    }),
  );
});

test.each(["ros1", "ros2"])("a %s message that is cut short or goes on is refused", async (profile) => {
  const { channel, encode } = await messageEncoder("/t", "my_msgs/Thing", MIXED, profile);
  const read = await messageDecoder(channel);
  fc.assert(
    fc.property(mixed, fc.nat(), (message, cut) => {
      const bytes = encode(message);
      expect(() => read(bytes.subarray(0, cut % bytes.length))).toThrow(refusal("truncated", /byte/));
      expect(() => read(Uint8Array.of(...bytes, 0, 0, 0, 0))).toThrow(refusal("bad-data", /4 bytes more/));
    }),
  );
});

// ROS 2's serialize_message returns as many bytes as it estimated, and the estimate aligns empty arrays too.
test("CDR may end in unset bytes for each empty array of 8-byte numbers", async () => {
  const channel = channelOf("cdr", "float64[] position\nfloat64[] velocity\nfloat64[] effort");
  const message = "00010000 01000000 00000000 000000000000f03f 00000000 00000000";
  const bytes = hex(`${message} a1b2c3d4 e5f60718`);
  const [one, none] = [Float64Array.of(1), new Float64Array(0)];
  expect(await decode(channel, bytes)).toEqual({ position: one, velocity: none, effort: none });
  const { translate } = await translator(channel, "ros1");
  expect(translate(bytes)).toEqual(translate(hex(message)));
  await expect(decode(channel, hex(message + "00".repeat(20)))).rejects.toThrow(refusal("bad-data", /20 bytes more/));
});

test.each([
  ["padding", "cdr", "uint8 a", "00010000 07 000000", { a: 7 }],
  [
    "big-endian",
    "cdr",
    "int16[] a\nfloat64 b",
    "00000000 00000002 0001fffe 3ff0000000000000",
    { a: Int16Array.of(1, -2), b: 1 },
  ],
  [
    "no alignment for an empty array",
    "cdr",
    "float64[] a\nuint8 b",
    "00010000 00000000 09",
    { a: new Float64Array(), b: 9 },
  ],
  ["an empty type", "cdr", "std_msgs/Empty a\nuint8 b", "00010000 00 09", { a: {}, b: 9 }],
  ["an empty type", "ros1", "std_msgs/Empty[] a", "02000000", { a: [{}, {}] }],
  ["wstring", "cdr", "wstring a", "00010000 03000000 e9000000 3dd80000 00de0000", { a: "é😀" }],
  ["Latin-1", "ros1", "string a", "01000000 e9", { a: "\udce9" }],
  ["byte and char", "ros1", "byte a\nchar b\nbool[2] c", "ff ff 0100", { a: -1, b: 255, c: [true, false] }],
  ["byte", "cdr", "byte a 3 # default", "00010000 ff", { a: 255 }],
  [
    "times",
    "ros1",
    "time a\r\nduration\tb",
    "ffffffff 01000000 ffffffff 02000000",
    { a: { sec: 2 ** 32 - 1, nsec: 1 }, b: { sec: -1, nsec: 2 } },
  ],
  ["times", "cdr", "\ufeffbuiltin_interfaces/msg/Time a", "00010000 01000000 02000000", { a: { sec: 1, nanosec: 2 } }],
])("reads %s (%s)", async (_, encoding, text, bytes, expected) => {
  expect(await decode(channelOf(encoding, text), hex(bytes))).toEqual(expected);
});

test("uint8[] is a view, and float arrays keep the bits of a NaN", async () => {
  const bytes = hex("01000000 07 0100a07f");
  const { a, b } = await decode(channelOf("ros1", "uint8[] a\nfloat32[1] b"), bytes);
  expect(a.buffer).toBe(bytes.buffer);
  expect(new Uint8Array(b.buffer)).toEqual(hex("0100a07f"));
});

test.each([
  ["ros1", "string[] a", "ffffffff", "truncated", /my_msgs\/Thing.a has 4294967295 elements/],
  ["ros1", `A[1000000] a\n${RULE}\nMSG: my_msgs/A\nstd_msgs/Empty[1000000] b`, "", "limit", /empty values/],
  ["cdr", "uint8[<=1] a", "00010000 02000000 0102", "bad-data", /allows 1/],
  ["cdr", "string<=1 a", "00010000 03000000 616200", "bad-data", /allows 1/],
  ["cdr", "uint8 a", "00070000 01", "unsupported", /encapsulation 7/],
  ["cdr", undefined, "", "unsupported", /no definition/],
  ["ros1", "Other a", "", "unsupported", /"Other", which is neither defined nor standard/],
  ["ros1", "Thing[] a", "", "unsupported", /contains itself/],
  ["ros1", "int8 a\nint8 a", "", "unsupported", /two members/],
  ["ros1", "int8 __proto__", "", "unsupported", /no name/],
  ["ros1", "int8 a\nwhat", "", "unsupported", /line 2/],
  ["protobuf", "", "", "unsupported", /"protobuf"/],
  ["json", "", "7b", "bad-data", /not JSON/],
])("refuses %s %j", async (encoding, text, bytes, code, message) => {
  await expect(decode(channelOf(encoding, text), hex(bytes))).rejects.toEqual(refusal(code, message));
});

test.each([undefined, "", "# stub", "stub!"])("the standard definition stands in for %j", async (text) => {
  expect(await decode(channelOf("ros1", text, "tf/tfMessage"), hex("00000000"))).toEqual({ transforms: [] });
  expect(await decode(channelOf("cdr", text, "std_msgs/Int8"), hex("00010000 ff"))).toEqual({ data: -1 });
});

test("a stub with some of the members gives way to the standard definition, unless the message fits it", async () => {
  const read = await messageDecoder(channelOf("cdr", "float32 x", "geometry_msgs/msg/Point32"));
  expect(read(hex("00010000 0000803f 00000000 00000040"))).toEqual({ x: 1, y: 0, z: 2 });
  expect(read(hex("00010000 0000803f"))).toEqual({ x: 1 });
});

test("nothing stands in where the MD5 sum says that the type is another", async () => {
  const channel = channelOf("ros1", "", "std_msgs/Int32", { metadata: { md5sum: "73fcbf46b49191e672908e50842a83d4" } });
  await expect(messageDecoder(channel)).rejects.toEqual(refusal("unsupported", /MD5 sum is 73fc/));
});

test("without a definition, Range is read as Humble and as Jazzy write it", async () => {
  const read = await messageDecoder(channelOf("cdr", undefined, "sensor_msgs/msg/Range"));
  const humble = "00010000 00000000 00000000 01000000 00 01 0000 00000000 00000000 00000000 0000803f";
  expect(Object.entries(read(hex(humble))).at(-1)).toEqual(["range", 1]);
  expect(read(hex(`${humble} 00000040`))).toMatchObject({ range: 1, variance: 2 });
});

test("reads IDL", async () => {
  const idl = `${RULE}\nIDL: a/msg/B\n#include "builtin_interfaces/msg/Time.idl"
    module a { module msg { typedef short pair[2];
      struct E { uint8 structure_needs_at_least_one_member; };
      struct B { builtin_interfaces::msg::Time t; pair p; a::msg::E e; sequence<octet, 2> s; }; }; };
${RULE}\nIDL: builtin_interfaces/msg/Time
    module builtin_interfaces { module msg { struct Time { int32 sec; uint32 nanosec; }; }; };`;
  const channel = channelOf("cdr", "", "a/msg/B", { definition: { encoding: "ros2idl", data: Buffer.from(idl) } });
  expect(await decode(channel, hex("00010000 01000000 02000000 03000400 00000000 01000000 05"))).toEqual({
    t: { sec: 1, nanosec: 2 },
    p: Int16Array.of(3, 4),
    e: {},
    s: Uint8Array.of(5),
  });
});

test("reads a service's events from the service's own text", async () => {
  const bytes = hex(`00010000 02000000 ${"00".repeat(28)} 0700000000000000 00000000 01000000 09`);
  const event = await decode(channelOf("cdr", "int8 a\n---\nint8 b", "a/srv/B_Event"), bytes);
  expect(event).toMatchObject({ info: { event_type: 2, sequence_number: 7n }, request: [], response: [{ b: 9 }] });
});

test("JSON keeps large integers, and strings that look like them", async () => {
  const text = '{"a": [18446744073709551615, 0.12345678901234567, NaN, -Infinity], "NaN" : "b12345678901234567\\""}';
  expect(await decode(channelOf("json"), Buffer.from(text))).toEqual({
    a: [2n ** 64n - 1n, 0.12345678901234566, Number.NaN, -Infinity],
    NaN: 'b12345678901234567"',
  });
});

test.each([
  [{ a: 1 }, "bad-argument", /message.b is missing/],
  [{ a: 1, B: [] }, "bad-argument", /no member "B"; my_msgs\/Thing has a, b/],
  [{ a: 256, b: [1, 2] }, "out-of-range", /message.a is 256, outside uint8/],
  [{ a: "1", b: [1, 2] }, "bad-argument", /must be an integer, not "1"/],
  [{ a: 1, b: [1] }, "bad-argument", /must have 2 elements/],
  [{ a: 1, b: [1, 2 ** 60] }, "bad-argument", /message.b\[1\] must be a bigint/],
])("the encoder refuses %j", async (message, code, text) => {
  const { encode } = await messageEncoder("/t", "my_msgs/Thing", "uint8 a\nint64[2] b", "ros1");
  expect(() => encode(message)).toThrow(refusal(code, text));
});
