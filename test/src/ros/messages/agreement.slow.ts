import { writeFileSync } from "node:fs";
import { parse } from "@foxglove/rosmsg";
import * as ros1 from "@foxglove/rosmsg-serialization";
import * as cdr from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { expect, test } from "vitest";
import { messageCodec, messageTranslator } from "../../../../index.js";
import { python, scratch, testWithPython } from "../../../support/tools.js";
import { generatedMessages } from "./generated.js";
import { hex, toHex } from "./support.js";

const type = "gen/T0";
const FOXGLOVE = { ros1, cdr };

test.each([
  ["msg", "ros1"],
  ["msg", "cdr"],
  ["idl", "ros1"],
  ["idl", "cdr"],
])("the codec of generated %s on %s agrees with Foxglove's in both directions", async (language, wire) => {
  // Foxglove's CDR writer counts a string's characters in place of its bytes. Its reader gets any text below.
  const cases = generatedMessages({ withTimes: language === "msg" && wire === "ros1", isAscii: wire === "cdr" });
  const property = fc.asyncProperty(cases, async ({ message, ...texts }) => {
    const { decode, encode } = await messageCodec({ type, definition: texts[language], wire });
    const definitions = parse(texts.msg, { ros2: wire === "cdr" });
    const { MessageReader, MessageWriter } = FOXGLOVE[wire];
    const theirs = new MessageWriter(definitions).writeMessage(message);
    expect(decode(theirs)).toEqual(message);
    expect(new MessageReader(definitions).readMessage(encode(message))).toEqual(message);
    expect(toHex(encode(message))).toBe(toHex(theirs));
  });
  await fc.assert(property, { numRuns: 200 });
});

test.each(["ros1", "cdr"])("Foxglove reads what is translated from %s, by the translated definition", async (wire) => {
  const property = fc.asyncProperty(generatedMessages({ isAscii: wire === "cdr" }), async ({ msg, message }) => {
    const other = await messageTranslator({ type, definition: msg, wire }, { strict: true });
    const bytes = new FOXGLOVE[wire].MessageWriter(parse(msg, { ros2: wire === "cdr" })).writeMessage(message);
    const reader = new FOXGLOVE[other.wire].MessageReader(parse(other.definition, { ros2: other.wire === "cdr" }));
    expect(reader.readMessage(other.translate(bytes))).toEqual(message);
  });
  await fc.assert(property);
});

// Numbers travel as text, which keeps 64 bits, infinities and the sign of zero.
const GENPY = `
import genpy, genpy.dynamic, io, json, sys

def build(kind, value, classes):
    if kind.endswith("]"):
        items = [build(kind.split("[")[0], item, classes) for item in value]
        return bytes(items) if kind.startswith("uint8") else items
    if kind in ("time", "duration"):
        return getattr(genpy, kind.title())(int(value["sec"]), int(value["nsec"]))
    if kind in classes:
        made = classes[kind]
        return made(*[build(each, value[name], classes) for name, each in zip(made.__slots__, made._slot_types)])
    return float(value) if "float" in kind else int(value) if "int" in kind else value

def plain(value):
    if isinstance(value, genpy.Message): return [plain(getattr(value, name)) for name in value.__slots__]
    return [plain(item) for item in value] if isinstance(value, (list, tuple, bytes)) else repr(value)

results = []
for case in json.load(open(sys.argv[1], encoding="utf-8")):
    classes = genpy.dynamic.generate_dynamic("gen/T0", case["msg"])
    message, out = build("gen/T0", case["message"], classes), io.BytesIO()
    message.serialize(out)
    read = classes["gen/T0"]().deserialize(bytes.fromhex(case["ours"]))
    results.append({"theirs": out.getvalue().hex(), "read": plain(read), "meant": plain(message)})
print(json.dumps(results))`;

function asText(_, value) {
  if (ArrayBuffer.isView(value)) return [...value];
  return Object.is(value, -0) ? "-0" : ["number", "bigint"].includes(typeof value) ? String(value) : value;
}

testWithPython("genpy")("the codec of generated definitions agrees with genpy in both directions", async () => {
  const cases = [];
  for (const { msg, message } of fc.sample(generatedMessages({ withTimes: true }), 150)) {
    const { decode, encode } = await messageCodec({ type, definition: msg, wire: "ros1" });
    cases.push({ msg, message, decode, ours: toHex(encode(message)) });
  }
  const path = scratch()("cases.json");
  writeFileSync(path, JSON.stringify(cases, asText));
  const results = python(GENPY, path);
  expect(results).toHaveLength(cases.length);
  for (const [i, { theirs, read, meant }] of results.entries()) {
    const { msg, message, decode, ours } = cases[i];
    expect(decode(hex(theirs)), msg).toEqual(message);
    expect(read, msg).toEqual(meant);
    expect(ours, msg).toBe(theirs);
  }
});
