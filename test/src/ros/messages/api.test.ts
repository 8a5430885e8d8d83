import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { generateTypes, messageCodec, messageTranslator } from "../../../../index.js";
import * as node from "../../../../node.js";
import { pointfield, ROOT, refusal, scratch } from "../../../support/tools.js";
import { hex, RULE } from "./support.js";

const point = { x: 1, y: 2, z: 3 };
const stamped = (wire, seq = 0) => ({
  header: {
    ...(wire === "ros1" ? { seq, stamp: { sec: 5, nsec: 6 } } : { stamp: { sec: 5, nanosec: 6 } }),
    frame_id: "map",
  },
  point,
});
const stampedCodec = (wire) => messageCodec({ type: "geometry_msgs/PointStamped", wire });

describe("messageCodec", () => {
  test("takes any view of bytes, at any offset", async () => {
    const { decode } = await messageCodec({ type: "a/B", definition: "float64[] x", wire: "ros1" });
    const bytes = hex("ffffff 01000000 000000000000f03f ffff");
    const inner = bytes.slice(3, -2);
    const views = [new DataView(bytes.buffer, 3, 12), Buffer.from(inner), inner.buffer, new Uint32Array(inner.buffer)];
    for (const view of views) expect(decode(view)).toEqual({ x: Float64Array.of(1) });
    expect(() => decode("AQ==")).toThrow(refusal("bad-argument", /a\/B: expected bytes, not string/));
  });

  test.each([undefined, null, "", "# stub", new Uint8Array(0)])(
    "the standard definition stands in for %j",
    async (definition) => {
      const { decode } = await messageCodec({ type: "std_msgs/msg/String", definition, wire: "cdr" });
      expect(decode(hex("00010000 02000000 6100"))).toEqual({ data: "a" });
    },
  );

  test("writes a standard type in the version that has the message's members", async () => {
    const { decode, encode } = await messageCodec({ type: "sensor_msgs/msg/Range", wire: "cdr" });
    const { header } = stamped("cdr");
    const humble = { header, radiation_type: 1, field_of_view: 1, min_range: 0, max_range: 4, range: 2 };
    for (const message of [humble, { ...humble, variance: 0.5 }]) expect(decode(encode(message))).toEqual(message);
  });

  test.each([
    ["cdr", "module a { module msg { struct B { builtin_interfaces::msg::Time t; }; }; };", "00010000"],
    ["ros1", "module a\n// text\n{ module msg { struct B { builtin_interfaces::msg::Time t; }; }; };", ""],
    ["cdr", "# module a {\nstring S='struct b {'\nbuiltin_interfaces/Time t # struct c {", "00010000"],
  ])("tells IDL from .msg on %s: %j", async (wire, text, start) => {
    const { decode } = await messageCodec({ type: "a/msg/B", definition: new TextEncoder().encode(text), wire });
    expect(decode(hex(`${start} 01000000 02000000`))).toEqual({ t: { sec: 1, nanosec: 2 } });
  });

  test.each([
    ["cdr", 0],
    ["ros1", 0],
    ["ros1", 7],
    ["ros1", 256],
  ])("suggests the wire for bytes of %s with seq %i", async (wire, seq) => {
    const bytes = (await stampedCodec(wire)).encode(stamped(wire, seq));
    const { decode } = await stampedCodec(wire === "cdr" ? "ros1" : "cdr");
    expect(() => decode(bytes)).toThrow(`try "${wire}" as \`wire\``);
  });

  test("tells the wires apart where a message fits both", async () => {
    const [ros1, cdr] = await Promise.all(
      ["ros1", "cdr"].map((wire) => messageCodec({ type: "std_msgs/Header", wire })),
    );
    for (const frame_id of ["", "map", "base"]) {
      const [old, modern] = [stamped("ros1", 256).header, stamped("cdr").header].map((each) => ({ ...each, frame_id }));
      expect(ros1.decode(ros1.encode(old))).toEqual(old);
      expect(() => ros1.decode(cdr.encode(modern))).toThrow(refusal("bad-data", /try "cdr"/));
      expect(() => cdr.decode(ros1.encode({ ...old, seq: 0 }))).toThrow(/try "ros1"/);
    }
    expect(cdr.decode(hex("00000000 00000005 00000006 00000004 6d617000"))).toEqual(stamped("cdr").header);
  });

  test.each(["ros1", "cdr"])("names type, member and place in a short %s message, and no other wire", async (wire) => {
    const { decode, encode } = await stampedCodec(wire);
    const problem =
      /^geometry_msgs\/PointStamped: geometry_msgs\/Point.z needs 8 bytes at byte 3[56], but only 7 follow$/;
    expect(() => decode(encode(stamped(wire)).subarray(0, -1))).toThrow(refusal("truncated", problem));
  });

  test("names type and member where an object does not fit", async () => {
    const { encode } = await messageCodec({ type: "a/B", definition: "uint8[] x\nstring<=1 s", wire: "cdr" });
    expect(() => encode({ x: [1, 256], s: "" })).toThrow(refusal("out-of-range", /^a\/B: message.x\[1\] is 256/));
    expect(() => encode({ x: [] })).toThrow(refusal("bad-argument", /^a\/B: message.s is missing/));
    expect(() => encode({ x: [], s: "ab" })).toThrow(refusal("bad-data", /2 characters at message.s/));
  });

  test.each([
    [{ type: "a/B" }, "unsupported", /^a\/B: it is no standard ros2 type; give its `definition`/],
    [
      { type: "std_msgs/String", definition: "string[ data" },
      "unsupported",
      /^std_msgs\/String: line 1 .*"string\[ data"/,
    ],
    [{ type: "a/B", definition: `C c\n${RULE}\nMSG: a/C\nint8 [ d` }, "unsupported", /^a\/B: line 4 .*"a\/C".*\[ d/],
    [{ type: "a/B", definition: "int8 a\nflaot32 b" }, "unsupported", /a\/B.b is of type "flaot32"/],
    [{ type: "a/B", definition: "module a {\nstruct B { long x }; };" }, "unsupported", /^a\/B: line 2 of the IDL/],
    [{ type: "a/B", wire: "ros2" }, "bad-argument", /`wire` must be .* not "ros2"/],
    [{ type: "a.B", wire: "protobuf", definition: "message B {}" }, "bad-argument", /FileDescriptorSet, not text/],
    [{}, "bad-argument", /a message type is an object/],
  ])("refuses %j", async (given, code, message) => {
    await expect(messageCodec({ wire: "cdr", ...given })).rejects.toThrow(refusal(code, message));
  });
});

describe("messageTranslator", () => {
  test("gives the other ROS's type, and reports a loss once", async () => {
    const losses = [];
    const source = { type: "geometry_msgs/PointStamped", wire: "ros1" };
    const there = await messageTranslator(source, { onLoss: (loss) => losses.push(loss) });
    expect(there).toMatchObject({ type: "geometry_msgs/msg/PointStamped", wire: "cdr" });
    const [{ encode }, { decode }] = [await messageCodec(source), await messageCodec(there)];
    for (const seq of [1, 2]) expect(decode(there.translate(encode(stamped("ros1", seq))))).toEqual(stamped("cdr"));
    expect(losses).toMatchObject([{ kind: "field", field: "std_msgs/Header.seq" }]);
    expect(await messageTranslator(there)).toMatchObject({ ...source, md5sum: "c63aecb41bfdfd6b7e1fac37c7cbe7bf" });
  });

  test("strict refuses a lossy definition, and just the messages that lose something", async () => {
    const bounded = { type: "a/B", definition: "int8[<=2] a", wire: "cdr" };
    await expect(messageTranslator(bounded, { strict: true })).rejects.toThrow(refusal("lossy", /bounds/));
    const { translate } = await messageTranslator(
      { type: "geometry_msgs/PointStamped", wire: "ros1" },
      { strict: true },
    );
    const [{ encode }, { decode }] = [await stampedCodec("ros1"), await stampedCodec("cdr")];
    for (const seq of [1, 256]) expect(() => translate(encode(stamped("ros1", seq)))).toThrow(refusal("lossy", /seq/));
    expect(decode(translate(encode(stamped("ros1"))))).toEqual(stamped("cdr"));
  });
});

describe("generateTypes", () => {
  test("gives what the command prints", async () => {
    const files = [`${ROOT}/examples/sample.bag`, scratch()("Note.msg")];
    writeFileSync(files[1], "string text");
    const text = await node.generateTypes(files);
    expect(text).toMatch(/_Note \{\n {2}text: string;.*"\/points": sensor_msgs_PointCloud2;/s);
    expect(text).toBe(pointfield("types", ...files).stdout);
  });

  test("takes message types", async () => {
    const text = await generateTypes([
      { type: "a/B", definition: "module a { module msg { struct B { sequence<int64> x; }; }; };", wire: "cdr" },
      { type: "std_msgs/Bool", wire: "ros1" },
    ]);
    expect(text).toBe(
      "export interface a_B {\n  x: BigInt64Array;\n}\n\nexport interface std_msgs_Bool {\n  data: boolean;\n}\n",
    );
  });
});
