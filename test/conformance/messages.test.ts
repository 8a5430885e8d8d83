import fc from "fast-check";
import { expect, test } from "vitest";
import { anyDefinition, anyMessage, checkMessageCodec } from "../../conformance/index.js";
import { messageCodec } from "../../index.js";
import { refusal } from "../support/tools.js";

test("a drawn message is what our codec gives back, and both wires come up", async () => {
  const wires = new Set();
  for (const type of fc.sample(anyDefinition(), 20)) {
    const { encode, decode } = await messageCodec(type);
    const [message] = fc.sample(anyMessage(type), 1);
    expect(decode(encode(message))).toEqual(message);
    wires.add(type.wire);
  }
  expect(wires.size).toBe(2);
});

test("an error shows the one member that matters", async () => {
  const trimming = async (type) => {
    const { decode } = await messageCodec(type);
    const trimmed = ([name, value]) => [name, value.trim?.() ?? value];
    return { decode: (bytes) => Object.fromEntries(Object.entries(decode(bytes)).map(trimmed)) };
  };
  const error = await checkMessageCodec(trimming, { wire: "cdr" }).catch((error) => error);
  expect(error.message).toMatchInlineSnapshot(`
    "decodesTheWire: message.c is "a", not " a\\n"
      encoding: cdr
      type: sample_msgs/msg/Sample
        string c
      message: {"c":" a\\n"}
      bytes: 00 01 00 00 04 00 00 00 20 61 0a 00
      seed: 1"
  `);
});

test("`types` are the only ones tried", async () => {
  const type = {
    type: "my/Pose",
    wire: "ros1",
    definition: `Header header\n${"=".repeat(80)}\nMSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id`,
  };
  const seen = new Set();
  await checkMessageCodec((given) => seen.add(given) && messageCodec(given), { types: [type], runs: 5 });
  expect([...seen]).toEqual([type]);
});

test("what cannot be tried is refused, not passed", async () => {
  const lacking = { type: "my/A", wire: "cdr", definition: "B b" };
  expect(() => anyMessage(lacking)).toThrow(refusal("bad-argument", /lacks B, which my\/A uses/));
  expect(() => anyMessage({ ...lacking, definition: "A[] a" })).toThrow(refusal("bad-argument", /contains itself/));
  expect(() => anyMessage({ type: "std_msgs/String", wire: "cdr" })).toThrow(refusal("bad-argument", /needs a `def/));
  await expect(checkMessageCodec(messageCodec, { types: [] })).rejects.toThrow(refusal("bad-argument", /none to try/));
  await expect(checkMessageCodec(messageCodec, { without: ["x"] })).rejects.toThrow(
    refusal("bad-argument", /"x".*int64/),
  );
  await expect(checkMessageCodec(() => ({}))).rejects.toThrow(/needs decode or encode/);
});
