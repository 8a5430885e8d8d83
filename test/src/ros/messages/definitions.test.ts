import { parseRos2idl } from "@foxglove/ros2idl-parser";
import { parse } from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { expect, test } from "vitest";
import { fromFoxglove } from "../../../../src/ros/messages/foxglove.js";
import { parseIdl } from "../../../../src/ros/messages/parse-idl.js";
import { refusal } from "../../../support/tools.js";
import { channelOf, decode, hex, RULE, textOf, translator } from "./support.js";

const idlChannel = (type, text) =>
  channelOf("cdr", "", type, { definition: { encoding: "ros2idl", data: Buffer.from(text) } });
const inMsg = (body) => `module a { module msg { ${body} }; };`;

const UUID = "000102030405060708090a0b0c0d0e0f";
const goal_id = { uuid: hex(UUID) };
const INFO = `00010000 02000000 ${"00".repeat(28)} 0700000000000000`;
const ACTION = `int8 order\n---\nint8 all\n---\nPart so_far\n${RULE}\nMSG: a/Part\nint8 n`;
const ACTION_IDL = `module a { module action {
  struct Count_Goal { int8 order; }; struct Count_Result { int8 all; }; struct Count_Feedback { a::msg::Part so_far; };
}; }; ${inMsg("struct Part { int8 n; };")}`;

test.each([
  ["a/action/Count_FeedbackMessage", `00010000 ${UUID} 09`, { goal_id, feedback: { so_far: { n: 9 } } }],
  [
    "a/action/Count_SendGoal_Event",
    `${INFO} 01000000 ${UUID} 05000000 01000000 01000000 03000000 04000000`,
    { request: [{ goal_id, goal: { order: 5 } }], response: [{ accepted: true, stamp: { sec: 3, nanosec: 4 } }] },
  ],
  [
    "a/action/Count_GetResult_Event",
    `${INFO} 01000000 ${UUID} 01000000 0406`,
    { request: [{ goal_id }], response: [{ status: 4, result: { all: 6 } }] },
  ],
  [
    "action_msgs/srv/CancelGoal_Event",
    `${INFO} 00000000 01000000 02000000 00000000`,
    { request: [], response: [{ return_code: 2, goals_canceling: [] }] },
  ],
  ["action_msgs/msg/GoalStatusArray", "00010000 00000000", { status_list: [] }],
])("%s is read from its action's text, and written so that Foxglove reads it", async (type, bytes, message) => {
  const headed = `${RULE}\nACTION: a/action/Count\n${ACTION}`;
  for (const channel of [
    channelOf("cdr", headed, type),
    channelOf("cdr", ACTION, type),
    idlChannel(type, ACTION_IDL),
  ]) {
    expect(await decode(channel, hex(bytes))).toMatchObject(message);
    const written = textOf((await translator(channel, "ros2")).channel);
    expect(new MessageReader(parse(written, { ros2: true })).readMessage(hex(bytes))).toMatchObject(message);
  }
});

test.each(["", `${RULE}\nSRV: a/srv/B\n`, "SRV: a/srv/B_Event\n"])("a service may be headed %j", async (heading) => {
  const channel = channelOf("cdr", `${heading}---\nC c\n${RULE}\nMSG: a/msg/C\nint8 n`, "a/srv/B_Event");
  expect(await decode(channel, hex(`${INFO} 01000000 00000000 01000000 09`))).toMatchObject({
    info: { sequence_number: 7n },
    request: [{}],
    response: [{ c: { n: 9 } }],
  });
});

test("a message has no parts, and a service no feedback", async () => {
  const bytes = hex("00010000 00");
  await expect(decode(channelOf("cdr", "int8 a\n---\nint8 b"), bytes)).rejects.toThrow(
    refusal("unsupported", /line 2/),
  );
  await expect(decode(channelOf("cdr", "---", "a/B_FeedbackMessage"), bytes)).rejects.toThrow(/has no type/);
});

test("no text is an empty type, unless the encoding or a message says otherwise", async () => {
  const empty = channelOf("cdr", "");
  expect(await decode(empty, hex("00010000 00000000"))).toEqual({});
  const { translate } = await translator(empty, "ros1");
  expect(translate(hex("00010000 00"))).toHaveLength(0);
  expect(() => translate(hex("00010000 01000000 02000000"))).toThrow(refusal("unsupported", /empty definition/));
  const unknown = { ...empty, definition: { ...empty.definition, encoding: "unknown" } };
  await expect(decode(unknown, hex("00010000 00"))).rejects.toThrow(refusal("unsupported", /no definition/));
});

test.each([
  ["uint8", "0x1F", "31"],
  ["uint8", "017", "15"],
  ["long", "1 << 4 | 3 & ~1 ^ 8", "26"],
  ["long", "-(7 + 2 * 3) / 2 % 4", "-2"],
  ["long", "256 >> 1 + 1", "64"],
  ["unsigned short", "~BASE", "65533"],
  ["unsigned long long", "0xFFFFFFFFFFFFFFFF", "18446744073709551615"],
  ["long", "::a::msg::B_Constants::BASE * a::LATER", "10"],
  ["double", "-.5e1 / 2", "-2.5"],
  ["double", "1.25d", "1.25"],
  ["boolean", "TRUE", "true"],
  ["char", String.raw`'\x41'`, "65"],
  ["string", String.raw`"a\tb\"\101" " // \(;"`, 'a\tb"A // \\(;'],
  ["wstring", String.raw`L"\u00e9"`, "é"],
])("the IDL constant %s %s is %j", (type, expression, text) => {
  const constants = `module B_Constants { const long BASE = 2; const ${type} C = ${expression}; };`;
  const [root] = parseIdl(
    "a/msg/B",
    `${inMsg(`${constants} struct B { int8 n; };`)} module a { const long LATER = 5; };`,
  );
  expect(root.constants[1].text).toBe(text);
});

test("IDL sizes are expressions, and comments and annotations may hold anything", async () => {
  const text = inMsg(String.raw`const long N = 0x1; enum Kind { ONE, @value(1) TWO };
    module B_Constants { const long LOST = other::MISSING; };
    /* a " */ @verbatim (language="comment", text="it\'s \(so\)" "\n" "#1 // ) }")
    struct B { // another "
      @range(min=-1, max=N) @key octet a[N << 1], b; sequence<string<(4 >> N)>> s; Kind k; };`);
  const bytes = hex("00010000 01020300 01000000 03000000 68690000 01000000");
  expect(await decode(idlChannel("a/msg/B", text), bytes)).toEqual({ a: Uint8Array.of(1, 2), b: 3, s: ["hi"], k: 1 });
  expect(parseIdl("a/msg/B", text)[0].members[2].maxTextLength).toBe(2);
});

test("IDL gives the members that Foxglove's parser gives", () => {
  const scalars = ["boolean", "octet", "char", "short", "unsigned short", "long", "unsigned long", "long long"]
    .concat(["unsigned long long", "float", "double", "int8", "uint64", "string", "wstring", "string<5>"])
    .map((type, i) => `${type} m${i};`);
  const text = inMsg(`typedef double double__9[9]; struct C { int8 n; };
    struct B { ${scalars.join(" ")} double__9 k; sequence<a::msg::C, 3> c; sequence<float> f; @default (value=4) long d; };`);
  const theirs = parseRos2idl(text)
    .map(fromFoxglove)
    .find(({ name }) => name === "a/B");
  expect(parseIdl("a/msg/B", text)[0].members).toEqual(
    theirs.members.map((member) => ({ ...member, type: member.type.replace("/msg/", "/") })),
  );
});

test("a standard type that IDL lacks stands in, and is written", async () => {
  const text = inMsg(String.raw`module B_Constants { const string LINES = "a\nb"; };
    typedef std_msgs::msg::Int8 Small; struct B { Small pair[2]; };`);
  const [channel, bytes] = [idlChannel("a/msg/B", text), hex("00010000 0102")];
  const message = { pair: [{ data: 1 }, { data: 2 }] };
  expect(await decode(channel, bytes)).toEqual(message);
  const written = textOf((await translator(channel, "ros2")).channel);
  expect(new MessageReader(parse(written, { ros2: true })).readMessage(bytes)).toEqual(message);
});

test.each([
  ["\nstruct B { long a }", /line 2 .* expected ";", not "}"/],
  ['const string S = "a;', /never closed/],
  ["struct B { long a[1 / 0]; };", /a::msg::B.a: "1 \/ 0" has no value/],
  ["struct B { long a[-1]; };", /"-1" is no size/],
  ["struct B { long a[N]; };", /"N" is no constant/],
  ["struct B { long a[2][2]; };", /arrays of arrays/],
  ["struct B { b::msg::Missing m; };", /"b\/Missing", which is neither defined nor standard/],
  ["union B switch (long) { case 1: long a; };", /no "union"/],
  ["typedef T T; struct B { T t; };", /circular/],
])("refuses the IDL %j", async (body, message) => {
  await expect(decode(idlChannel("a/msg/B", inMsg(body)), hex("00010000"))).rejects.toThrow(
    refusal("unsupported", message),
  );
});
