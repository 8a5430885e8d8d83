import type { MessageType } from "../../src/ros/messages/message-type.js";
import type { Wire } from "../../src/ros/wire.js";
import { sampleType } from "./arbitraries.js";
import { type MemberSlot, type SlotValues, slotsOf } from "./schema.js";
import { arrayOf, hardValues, type Lacking, primitivesOf } from "./values.js";

/** A message and its type. */
export interface MessageCase {
  type: MessageType;
  message: SlotValues;
}

/** A member's name says how long its array or string is. */
const LENGTHS: Readonly<Record<string, number>> = { none: 0, long: 300, longer: 66_000 };
/** Enough for every hard value to come in every place. */
const TURNS = 11;

/** A message whose members each take the hard value whose turn it is. */
function filled(slots: readonly MemberSlot[], turn: number, without: Lacking): SlotValues {
  function elementsOf({ name, type, textBound }: MemberSlot, first: number, length: number): unknown[] {
    if (typeof type !== "string") return Array.from({ length }, (_, i) => filled(type, first + i, without));
    const size = type === "string" && (textBound ?? LENGTHS[name]);
    const values = size ? ["s".repeat(size)] : hardValues(type, without);
    return Array.from({ length }, (_, i) => values[(first + i) % values.length]);
  }
  const entries = slots.map((slot, i) => {
    if (!slot.array) return [slot.name, elementsOf(slot, turn + i, 1)[0]];
    const length = slot.array.length ?? slot.array.bound ?? LENGTHS[slot.name] ?? 1 + (turn % 3);
    return [slot.name, arrayOf(slot.type, elementsOf(slot, turn + i, length))];
  });
  return Object.fromEntries(entries);
}

/** Each type after an empty array, a byte and a string, which leave it at every alignment. */
const around = (type: string): string =>
  `${type}[] none, uint8 a, ${type} one, string b, ${type}[] some, string c, ${type}[2] pair, uint8 d`;

/** Messages that are tried on every run, so that no type, alignment or size is left to luck. */
export function* fixedMessages(wire: Wire, without: Lacking): Generator<MessageCase> {
  function* cases(turns: number, ...texts: string[]): Generator<MessageCase> {
    const type = sampleType(
      wire,
      texts.map((text) => text.replaceAll(", ", "\n")),
    );
    for (let turn = 0; turn < turns; turn++) yield { type, message: filled(slotsOf(type), turn, without) };
  }
  for (const type of primitivesOf(wire, without)) yield* cases(TURNS, around(type));
  // A nested type is aligned for its first member alone, and is not padded at its end.
  yield* cases(
    4,
    around("Outer"),
    "uint8 a, sample_msgs/Inner inner, Inner[] some, uint8 b",
    "int16 a, float64 b, bool c",
  );
  yield* cases(1, "# a comment, int32 LIMIT=7, uint8 a # another, string WORD=a b, uint16 b");
  yield* cases(1, "string long, uint8[] longer, uint16 a");
  yield* cases(1, "uint8 a, float32[] long, string longer, uint16 b");
  if (!without.includes("empty-types")) yield* cases(2, around("Outer"), "");
  if (wire !== "cdr") return;
  yield* cases(1, 'int32 a 5, string b "none", bool c true');
  if (without.includes("bounds")) return;
  yield* cases(2, "string<=3 a, int16[<=2] b, string<=2[<=3] c, Outer[<=1] d, uint8 e", "float64[<=2] a");
}
