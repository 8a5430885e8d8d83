import fc from "fast-check";
import { expect, test } from "vitest";
import { generateTypes, messageCodec } from "../../../../index.js";
import { refusal } from "../../../support/tools.js";
import { PRIMITIVES } from "../messages/generated.js";
import { hex, toHex } from "../messages/support.js";
import { compile } from "./support.js";

const { bool, string, int32, uint32, int64, uint64, float32, float64 } = PRIMITIVES;
const KEYS = { bool, int32, uint32, sint32: int32, fixed32: uint32, sfixed32: int32, string };
const SCALARS = {
  ...{ ...KEYS, int64, uint64, sint64: int64, fixed64: uint64, sfixed64: int64, float: float32, double: float64 },
  bytes: [fc.uint8Array({ maxLength: 4 })],
  Kind: [fc.constantFrom(0, 1, -7), Int32Array],
};
const record = (members, requiredKeys) => fc.record(members, { noNullPrototype: true, requiredKeys });

const fieldsOf = (types, labels) =>
  fc.array(
    record({
      type: fc.oneof(fc.constantFrom(...Object.keys(SCALARS)), fc.constantFrom(...types)),
      label: fc.constantFrom(...labels),
      key: fc.constantFrom(...Object.keys(KEYS)),
    }),
    { minLength: 1, maxLength: 7 },
  );

function textOf(syntax, types) {
  const line = ({ type, label, key }, i) => {
    const field = `f_${i} = ${1 + 5 * i ** 4}`;
    if (label === "map") return `map<${key}, ${type}> ${field};`;
    if (label === "oneof") return `oneof o${i} { ${type} ${field}; }`;
    return `${label} ${type} ${field};`;
  };
  const messages = types.map((fields, i) => `message T${i} { ${fields.map(line).join("\n")} }`);
  return `syntax = "${syntax}"; package gen; enum Kind { A = 0; B = 1; C = -7; }\n${messages.join("\n")}`;
}

function valuesOf(types, index) {
  const required = [];
  const members = types[index].map(({ type, label, key }, i) => {
    const [values, typed] = SCALARS[type] ?? [valuesOf(types, type[1])];
    // protobuf.js takes minus zero for zero, and leaves it out.
    const single = label === "" ? values.filter((value) => !Object.is(value, -0)) : values;
    if (["map", "repeated"].includes(label) || (label === "" && SCALARS[type])) required.push(`f_${i}`);
    const keys = KEYS[key][0].map(String);
    if (label === "map") return [`f_${i}`, fc.dictionary(keys, single, { maxKeys: 3, noNullPrototype: true })];
    const list = fc.array(single, { maxLength: 3 }).map((items) => typed?.from(items) ?? items);
    return [`f_${i}`, label === "repeated" ? list : single];
  });
  return record(Object.fromEntries(members), required);
}

/** A message as protobuf.js takes it. */
function plain(value) {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value instanceof Uint8Array) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, plain(member)]));
}

test.each([
  ["proto3", ["", "", "optional", "repeated", "map", "oneof"]],
  ["proto2", ["optional", "repeated", "map", "oneof"]],
])("generated %s types agree with protobuf.js in both directions", { tags: "slow" }, async (syntax, labels) => {
  const cases = fc
    .tuple(fieldsOf(["T1", "T2"], labels), fieldsOf(["T2"], labels), fieldsOf(["Kind"], labels))
    .chain((types) => fc.tuple(fc.constant(textOf(syntax, types)), valuesOf(types, 0)));
  const property = fc.asyncProperty(cases, async ([text, message]) => {
    const { type, theirs, encode } = compile("gen.T0", text);
    const ours = await messageCodec(type);
    const bytes = encode(plain(message));
    expect(ours.decode(bytes)).toEqual(message);
    const read = (data) => theirs.toObject(theirs.decode(data), { longs: String, bytes: String });
    expect(read(ours.encode(message))).toEqual(read(bytes));
  });
  await fc.assert(property, { numRuns: 200 });
});

const NODE = compile(
  "a.Node",
  `syntax = "proto3"; package a;
  message Node {
    enum Colour { RED = 0; BLUE = 1; }
    int32 id = 1; Node next = 2; repeated fixed32 list = 3; oneof either { string text = 4; bytes data = 5; }
    map<int64, Colour> colours = 6; google.protobuf.Timestamp time = 7;
  }`,
);
const BLANK = { id: 0, list: new Uint32Array(0), colours: {} };

test.each([
  ["nothing", "", {}],
  ["a field twice, of which the last counts", "0801 0802", { id: 2 }],
  ["a message twice, which is merged", "1202 0801 1202 2200", { next: { ...BLANK, id: 1, text: "" } }],
  ["a list both packed and not", "1a04 01000000 1d02000000", { list: Uint32Array.of(1, 2) }],
  ["two of a oneof", "2201 61 2a01 07", { data: Uint8Array.of(7) }],
  ["text that is not UTF-8", "2201 e9", { text: "\udce9" }],
  ["entries without key or value", "3202 1001 320b 08ffffffffffffffffff01", { colours: { 0: 1, "-1": 0 } }],
  ["a timestamp", "3a04 0805 1006", { time: { seconds: 5n, nanos: 6 } }],
])("reads %s", async (_, bytes, members) => {
  const { decode, encode } = await messageCodec(NODE.type);
  expect(decode(hex(bytes))).toEqual({ ...BLANK, ...members });
  expect(decode(encode(members))).toEqual({ ...BLANK, ...members });
});

test("bytes are a view, and fields that the type lacks are written back", async () => {
  const { decode, encode } = await messageCodec(NODE.type);
  const bytes = hex("0801 2a0107 7809");
  expect(decode(bytes).data.buffer).toBe(bytes.buffer);
  expect(toHex(encode({ ...decode(bytes), id: 2 }))).toBe("08022a01077809");
});

test("follows the features of an edition", async () => {
  const text = `edition = "2023"; package a;
    message B { int32 c = 1; int32 d = 2 [features.field_presence = IMPLICIT]; B e = 3 [features.message_encoding = DELIMITED]; }`;
  const { type, encode } = compile("a.B", text);
  const [ours, message] = [await messageCodec(type), { c: 0, d: 0, e: { d: 1 } }];
  expect(ours.decode(encode(message))).toEqual(message);
  expect(toHex(ours.encode(message))).toBe("08001b10011c");
});

test("reads and writes a group", async () => {
  const text = 'syntax = "proto2"; package a; message B { optional group C = 1 { optional int32 d = 2; } }';
  const { type, encode } = compile("a.B", text);
  const [ours, message] = [await messageCodec(type), { c: { d: 3 } }];
  expect(ours.decode(encode(message))).toEqual(message);
  expect(toHex(ours.encode(message))).toBe("0b10030c");
  expect(() => ours.decode(hex("0b1003"))).toThrow(refusal("truncated", /a.B.C at byte 3/));
});

test.each([
  ["0d 01000000", "bad-data", /^a.Node: a.Node.id \(field 1\) at byte 0 .* wire type is 5, not 0/],
  ["0801 2205 61", "truncated", /a.Node.text \(field 4\) at byte 2/],
  ["1202 2202 6161", "truncated", /a.Node.text \(field 4\) at byte 2/],
  ["1205 0801", "truncated", /a.Node.next \(field 2\) at byte 0/],
  ["1a03 010000 0801", "truncated", /a.Node.list/],
  ["0880", "truncated", /a.Node.id/],
  ["0801 00", "bad-data", /a.Node at byte 2/],
  ["7c", "bad-data", /field 15/],
])("refuses %s", async (bytes, code, message) => {
  const { decode } = await messageCodec(NODE.type);
  expect(() => decode(hex(bytes))).toThrow(refusal(code, message));
});

test("refuses an object that does not fit, and nesting without end", async () => {
  const { decode, encode } = await messageCodec(NODE.type);
  expect(() => encode({ next: { id: "" } })).toThrow(refusal("bad-argument", /message.next.id must be an integer/));
  expect(() => encode({ text: "", data: [] })).toThrow(refusal("bad-argument", /both text and data/));
  expect(() => encode({ colours: { x: 1 } })).toThrow(refusal("bad-argument", /a key of message.colours/));
  expect(() => encode({ nxt: {} })).toThrow(refusal("bad-argument", /no member "nxt"/));
  const loop = {};
  loop.next = loop;
  expect(() => encode(loop)).toThrow(refusal("limit", /nested/));
  let bytes = [];
  for (let i = 0; i < 200; i++) bytes = [0x12, 0x80 | (bytes.length & 0x7f), bytes.length >> 7, ...bytes];
  expect(() => decode(Uint8Array.from(bytes))).toThrow(refusal("limit", /nested/));
});

test("descriptors may come in any order, but must have every type that is used", async () => {
  const texts = [
    'syntax = "proto3"; package b; message C { google.protobuf.Timestamp t = 1; }',
    'syntax = "proto3"; package a; message B { b.C c = 1; }',
  ];
  const typeWith = (change) => compile("a.B", texts, { change }).type;
  const without = (name) => (set) => Object.assign(set, { file: set.file.filter((file) => file.package !== name) });
  for (const change of [(set) => set.file.reverse(), without("google.protobuf")]) {
    expect((await messageCodec(typeWith(change))).decode(hex("0a02 0a00"))).toEqual({
      c: { t: { seconds: 0n, nanos: 0 } },
    });
  }
  await expect(messageCodec(typeWith(without("b")))).rejects.toThrow(refusal("unsupported", /a.B.c is of type .*C/));
  await expect(messageCodec(typeWith(without("a")))).rejects.toThrow(refusal("unsupported", /do not declare "a.B"/));
  await expect(messageCodec({ ...NODE.type, definition: hex("0a05") })).rejects.toThrow(
    refusal("unsupported", /be read/),
  );
});

test("TypeScript says what is decoded", async () => {
  expect(await generateTypes(NODE.type)).toMatchInlineSnapshot(`
    "export const a_Node_Colour = {
      RED: 0,
      BLUE: 1,
    } as const;

    export interface google_protobuf_Timestamp {
      seconds: bigint;
      nanos: number;
    }

    export interface a_Node {
      id: number;
      next?: a_Node;
      list: Uint32Array;
      text?: string;
      data?: Uint8Array;
      colours: Record<string, number>;
      time?: google_protobuf_Timestamp;
    }
    "
  `);
});

test("what would be dropped or cut in silence is refused", async () => {
  const { type } = compile("A", 'syntax = "proto3"; message A { string s = 1; A inner = 2; }');
  const { encode, decode } = await messageCodec(type);
  for (const inner of [new Date(), [], new Map([["s", "a"]])]) {
    expect(() => encode({ inner })).toThrow(refusal("bad-argument", /message.inner must be a A/));
  }
  expect(() => decode(hex("0a 8180808010 41"))).toThrow(refusal("truncated", /A.s/));
});
