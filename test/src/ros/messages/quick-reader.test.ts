import fc from "fast-check";
import { expect, test } from "vitest";
import { messageCodec } from "../../../../index.js";
import { quickDecoder, structDecoder } from "../../../../src/ros/messages/quick-reader.js";
import { readFitting } from "../../../../src/ros/messages/reader.js";
import { resolveType } from "../../../../src/ros/messages/resolve-type.js";
import { generatedMessages } from "./generated.js";
import { hex, RULE, toHex } from "./support.js";

/** A value with the order of its keys, and the bits and place of each typed array. */
function exactly(value, data) {
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, byteLength, constructor: kind } = value;
    const bits = toHex(new Uint8Array(buffer, byteOffset, byteLength));
    return { kind: kind.name, bits, byteOffset, buffer: buffer === data.buffer ? "shared" : buffer.byteLength };
  }
  if (Array.isArray(value)) return value.map((item) => exactly(item, data));
  return typeof value === "object" ? Object.entries(value).map(([key, item]) => [key, exactly(item, data)]) : value;
}

function outcome(decode, data) {
  try {
    return exactly(decode(data), data);
  } catch ({ code, message }) {
    return { code, message };
  }
}

async function readersOf(type) {
  const { profile, layouts } = await resolveType(type);
  return {
    quick: quickDecoder(profile, layouts[0]),
    either: structDecoder(profile, layouts),
    plain: (data) => readFitting(data, profile, layouts, (reader, layout) => reader.struct(layout)),
  };
}

const damages = fc.record({
  changes: fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 0xff), fc.nat(255))), { maxLength: 3 }),
  growth: fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 12 })),
});

/** The message with this damage, in the middle of a larger buffer. */
function damaged(bytes, { changes, growth }) {
  const data = new Uint8Array(bytes.length + 32).subarray(3, 3 + Math.max(0, bytes.length + growth));
  data.set(bytes.subarray(0, data.length));
  for (const [at, byte] of changes) data[at % data.length] = byte;
  return data;
}

function expectSameAsPlain({ quick, either, plain }, bytes, damageList) {
  expect(outcome(quick, bytes)).toEqual(exactly(plain(bytes), bytes));
  for (const data of damageList.map((damage) => damaged(bytes, damage))) {
    expect(outcome(either, data)).toEqual(outcome(plain, data));
  }
}

test.each(["ros1", "cdr"])("generated %s messages, whole or damaged, read as by the plain reader", async (wire) => {
  const cases = generatedMessages({ withTimes: wire === "ros1" });
  const property = fc.asyncProperty(cases, fc.array(damages, { minLength: 10 }), async ({ msg, message }, list) => {
    const type = { type: "gen/T0", definition: msg, wire };
    const bytes = (await messageCodec(type)).encode(message);
    const readers = await readersOf(type);
    if (bytes.length <= 2 ** 14) expectSameAsPlain(readers, bytes, list);
  });
  await fc.assert(property, { numRuns: 200 });
});

test.each([
  ["ros1", "01000000 02000000 03000000 03000000 696d75"],
  ["cdr", "00010000 02000000 03000000 04000000 696d7500"],
])("an Imu of any bits on %s reads as by the plain reader", async (wire, header) => {
  const readers = await readersOf({ type: "sensor_msgs/Imu", wire });
  const signallingNaN = hex("010000000000f07f");
  const double = fc.oneof(fc.uint8Array({ minLength: 8, maxLength: 8 }), fc.constant(signallingNaN));
  const property = fc.property(fc.array(double, { minLength: 37, maxLength: 37 }), fc.array(damages), (doubles, list) =>
    expectSameAsPlain(readers, hex(header + doubles.map(toHex).join("")), list),
  );
  fc.assert(property);
});

test("bounds hold as in the plain reader", async () => {
  const type = { type: "a/T", definition: "string<=2 text\nuint8[<=2] list", wire: "cdr" };
  const { encode } = await messageCodec({ ...type, definition: "string text\nuint8[] list" });
  const { either, plain } = await readersOf(type);
  for (const text of ["ab", "äö", "abc"]) {
    for (const data of [2, 3].map((length) => encode({ text, list: new Uint8Array(length) }))) {
      expect(outcome(either, data)).toEqual(outcome(plain, data));
    }
  }
});

test("a text is not taken for the one before it", async () => {
  const { quick } = await readersOf({ type: "std_msgs/String", wire: "ros1" });
  const texts = ["01000000 61", "01000000 62", "02000000 c3a9", "01000000 e9"].map((each) => quick(hex(each)).data);
  expect(texts).toEqual(["a", "b", "é", "\udce9"]);
});

test.each([
  ["big-endian numbers", "uint16 a", "cdr", "00000000 0102"],
  ["an empty type", `E[] a\n${RULE}\nMSG: a/E`, "ros1", "02000000"],
  ["a wide string", "wstring a", "cdr", "00010000 01000000 61000000"],
  ["a long message", "uint8[] a", "ros1", `00400000${"00".repeat(2 ** 14)}`],
])("%s: left to the plain reader", async (_, definition, wire, digits) => {
  const { quick, either, plain } = await readersOf({ type: "a/T", definition, wire });
  expect(quick(hex(digits))).toBeUndefined();
  expect(either(hex(digits))).toEqual(plain(hex(digits)));
});
