import fc from "fast-check";
import { Datatype, infoOf, isFloat } from "../../src/datatype.js";
import { type Field, isColour } from "../../src/field.js";
import { type Feature, featuresOfValue, plainNan } from "../features.js";
import { bitsOfFloat } from "../naive.js";

// Opaque colours whose red is 0x80 to 0xbf are signalling NaNs as float32.
const HARD_COLOURS = [0xff80_0001n, 0xffa0_5020n, 0xffff_ffffn, 0xff00_0000n, 0x00ff_8040n, 0x0000_00ffn];

function hardFloats(datatype: Datatype): bigint[] {
  const [infinity, negative] = [bitsOfFloat(Infinity, datatype), bitsOfFloat(-0, datatype)];
  const [nan, leastNormal] = [plainNan(datatype), infinity & -infinity];
  const nans = [nan, nan + 1n, nan | negative, infinity + 1n];
  const subnormals = [1n, leastNormal - 1n];
  // Negative zero is there twice, so that it comes up as often as the other kinds.
  return [negative, negative, infinity, infinity | negative, infinity - 1n, leastNormal, ...subnormals, ...nans];
}

function hardIntegers(datatype: Datatype): bigint[] {
  const width = 8 * infoOf(datatype).size;
  const top = 1n << BigInt(width - 1);
  // The last two are the first integers that a float32 and a float64 cannot hold.
  return [top, top - 1n, -1n, -2n, 2n ** 24n + 1n, 2n ** 53n + 1n].map((value) => BigInt.asUintN(width, value));
}

function hardBits(field: Omit<Field, "offset">): bigint[] {
  if (isColour(field)) return HARD_COLOURS;
  return isFloat(field.datatype) ? hardFloats(field.datatype) : hardIntegers(field.datatype);
}

/** Every hard value of a field that is allowed, and an easy one. */
export function everyHardValue(field: Omit<Field, "offset">, allowed: ReadonlySet<Feature>): bigint[] {
  const easy = isFloat(field.datatype) ? [0.1, 1 / 3, -1e-7, 1e21].map((v) => bitsOfFloat(v, field.datatype)) : [1n];
  const isAllowed = (bits: bigint): boolean => featuresOfValue(bits, field).every((feature) => allowed.has(feature));
  return [...easy, ...hardBits(field)].filter(isAllowed);
}

/** The bits of one element of a field: small, hard or random. They shrink to zero. */
function anyBits(field: Omit<Field, "offset">, allowed: ReadonlySet<Feature>): fc.Arbitrary<bigint> {
  const { datatype } = field;
  const isNumber = isFloat(datatype) && !isColour(field);
  const small = isNumber
    ? fc.integer({ min: -1000, max: 1000 }).map((tenths) => bitsOfFloat(tenths / 10, datatype))
    : fc.bigInt(0n, datatype === Datatype.BOOL ? 1n : 100n);
  const hard = hardBits(field);
  const random = fc.bigInt(0n, 2n ** BigInt(8 * infoOf(datatype).size) - 1n);
  return fc
    .oneof({ withCrossShrink: true }, small, { arbitrary: fc.constantFrom(...hard), weight: 2 }, random)
    .filter((bits) => featuresOfValue(bits, field).every((feature) => allowed.has(feature)));
}

/** The bits of a field's elements, to be repeated until the field is full. */
export function anyValues(field: Omit<Field, "offset">, allowed: ReadonlySet<Feature>): fc.Arbitrary<bigint[]> {
  return fc.array(anyBits(field, allowed), { minLength: 1, maxLength: 7 });
}

const AWKWARD_TEXT = [
  ...["a b", "", " ", "a_b", "#", '""', "%41", "é 点", "\t", "\0", "\u2028", "__proto__", "unnamed", "list"],
  ...["x\nDATA ascii", "\rend_header\r", "pointfield", "pointfield dense", "pointfield +x", ".PCD v0.7"],
  "long ".repeat(300),
];

/** Text that troubles a header. */
export function anyText(): fc.Arbitrary<string> {
  return fc.oneof(fc.constantFrom(...AWKWARD_TEXT), fc.string({ unit: "binary", maxLength: 5 }));
}
