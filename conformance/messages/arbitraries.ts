import fc from "fast-check";
import { encodeText } from "../../src/bytes/text.js";
import type { MessageType } from "../../src/ros/messages/message-type.js";
import type { Wire } from "../../src/ros/wire.js";
import { DIVIDER, type MemberSlot, type MessageFeature, type SlotValues, slotsOf } from "./schema.js";
import { arrayOf, hardValues, integerOf, type Lacking, primitivesOf, rangeOf } from "./values.js";

const PACKAGE = "sample_msgs";
// Each may use those after it.
const TYPES = ["Sample", "Outer", "Inner"];
const NO_MEMBERS = ["# a comment = int32 x", "int32 LIMIT=7", "string WORD=a b", ""];

/** A type of the sample package, from its text and those of `Outer` and `Inner`. Unused ones are left out. */
export function sampleType(wire: Wire, texts: readonly string[]): MessageType & { definition: string; wire: Wire } {
  let definition = `${texts[0]}\n`;
  for (const [i, name] of TYPES.entries()) {
    if (i > 0 && definition.includes(name)) definition += `${DIVIDER}MSG: ${PACKAGE}/${name}\n${texts[i]}\n`;
  }
  return { type: `${PACKAGE}${wire === "cdr" ? "/msg" : ""}/${TYPES[0]}`, definition, wire };
}

function anyText(wire: Wire, depth: number, without: Lacking): fc.Arbitrary<string> {
  const hasBounds = wire === "cdr" && !without.includes("bounds");
  const nested = TYPES.slice(depth + 1).flatMap((name) => [name, `${PACKAGE}/${name}`]);
  const type = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constantFrom(...primitivesOf(wire, without)), weight: 2 },
    fc.constantFrom("string", "float64", ...(hasBounds ? ["string<=4"] : []), ...nested),
  );
  const brackets = fc.constantFrom("", "", "", "[]", "[]", "[1]", "[3]", ...(hasBounds ? ["[<=2]"] : []));
  const minLength = depth === 0 || without.includes("empty-types") ? 1 : 0;
  return fc
    .tuple(fc.subarray(NO_MEMBERS, { maxLength: 2 }), fc.array(fc.tuple(type, brackets), { minLength, maxLength: 6 }))
    .map(([others, members]) => [...others, ...members.map((parts, i) => `${parts.join("")} m${i}`)].join("\n"));
}

/**
 * Message types as `messageCodec` takes them: every primitive, arrays, bounds, constants and two levels of nesting.
 * They shrink to one member. Without a `wire`, they are of both.
 */
export function anyDefinition(
  options: { wire?: Wire; without?: readonly MessageFeature[] } = {},
): fc.Arbitrary<MessageType & { definition: string; wire: Wire }> {
  const wires: Wire[] = options.wire ? [options.wire] : ["ros1", "cdr"];
  return fc.oneof(
    ...wires.map((wire) =>
      fc.tuple(...TYPES.map((_, i) => anyText(wire, i, options.without ?? []))).map((texts) => sampleType(wire, texts)),
    ),
  );
}

function anyElement({ type, textBound = Infinity }: MemberSlot, without: Lacking): fc.Arbitrary<unknown> {
  if (typeof type !== "string") return anyMembers(type, without);
  const hard = fc.constantFrom(...hardValues(type, without));
  if (type === "bool") return hard;
  if (type === "string") {
    return fc.oneof(hard, fc.string({ maxLength: 9 })).filter((text) => encodeText(`${text}`).length <= textBound);
  }
  if (type === "float32" || type === "float64") {
    return fc.oneof(hard, (type === "float32" ? fc.float : fc.double)({ noNaN: true }));
  }
  return fc.oneof(
    hard,
    fc.bigInt(...rangeOf(type)).map((value) => integerOf(type, value)),
  );
}

function anyMembers(slots: readonly MemberSlot[], without: Lacking): fc.Arbitrary<SlotValues> {
  const values = slots.map((slot) => {
    const element = anyElement(slot, without);
    if (!slot.array) return element;
    const { length, bound = 3 } = slot.array;
    const lengths = { minLength: length ?? 0, maxLength: length ?? bound };
    return fc.array(element, lengths).map((elements) => arrayOf(slot.type, elements));
  });
  return fc.tuple(...values).map((drawn) => Object.fromEntries(slots.map(({ name }, i) => [name, drawn[i]])));
}

/** Messages of a type, as `messageCodec` decodes them. Its `definition` is `.msg` text with every type that it uses. */
export function anyMessage(
  definition: MessageType,
  options: { without?: readonly MessageFeature[] } = {},
): fc.Arbitrary<Record<string, unknown>> {
  return anyMembers(slotsOf(definition), options.without ?? []);
}
