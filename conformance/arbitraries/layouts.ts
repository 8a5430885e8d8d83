import fc from "fast-check";
import { Datatype, isFloat, sizeOf, typeNameOf } from "../../src/datatype.js";
import { fail } from "../../src/errors.js";
import { type Field, fieldSize, isColour, type Layout } from "../../src/field.js";
import { CLASHING_NAMES, type Feature } from "../features.js";
import { anyText, anyValues, everyHardValue } from "./values.js";

/** A layout, and for each field the bits to fill it with. */
export interface FilledLayout extends Layout {
  readonly fields: readonly (Field & { values: readonly bigint[] })[];
}

type DrawnField = Omit<Field, "offset"> & { values: readonly bigint[] };
type Allowed = ReadonlySet<Feature>;

const NAMES = ["x", "y", "z", "intensity", "ring", "t", "label", "range", "curvature"];
const MOST_MEMBERS = 8;

/** `arbitrary` where the feature is allowed, and otherwise `plain`, to which it also shrinks. */
export function ifAllowed<T>(
  allowed: Allowed,
  feature: Feature,
  plain: T,
  arbitrary: fc.Arbitrary<T>,
): fc.Arbitrary<T> {
  return allowed.has(feature) ? fc.oneof({ withCrossShrink: true }, fc.constant(plain), arbitrary) : fc.constant(plain);
}

/** float32 first, as what the others shrink to. */
function datatypesIn(allowed: Allowed): Datatype[] {
  const datatypes = new Set([Datatype.FLOAT32, ...Object.values(Datatype)]);
  return [...datatypes].filter((datatype) => allowed.has(typeNameOf(datatype)));
}

function anyMember(allowed: Allowed): fc.Arbitrary<DrawnField> {
  const odd = fc.oneof(fc.constantFrom(...CLASHING_NAMES), anyText()).filter((name) => name !== "_");
  const name = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constantFrom(...NAMES), weight: 3 },
    { arbitrary: odd, weight: allowed.has("odd-names") ? 2 : 0 },
  );
  const count = ifAllowed(allowed, "array", 1, fc.constantFrom(1, 2, 3));
  const member = (like: Omit<Field, "offset">): fc.Arbitrary<DrawnField> =>
    anyValues(like, allowed).map((values) => ({ ...like, values }));
  const numbers = datatypesIn(allowed).map((datatype) =>
    fc
      .tuple(member({ name: "", datatype, count: 1 }), name, count)
      .map(([drawn, name, count]) => ({ ...drawn, name, count }))
      .filter((drawn) => !isColour(drawn)),
  );
  if (numbers.length === 0) fail("bad-argument", "`without` leaves no datatype");
  const colours = [
    member({ name: "rgb", datatype: Datatype.FLOAT32, count: 1 }),
    member({ name: "rgba", datatype: Datatype.UINT32, count: 1 }),
    member({ name: "rgba", datatype: Datatype.FLOAT32, count: 1 }),
  ];
  return fc.oneof({ withCrossShrink: true }, ...numbers, ...(allowed.has("colour") ? colours : []));
}

// Common even where they are not required, since many formats hold nothing without them.
function anyXyz(allowed: Allowed, isRequired: boolean): fc.Arbitrary<DrawnField[]> {
  const choices = datatypesIn(allowed)
    .filter(isFloat)
    .map((datatype) => {
      const values = anyValues({ name: "x", datatype, count: 1 }, allowed);
      const arbitrary: fc.Arbitrary<DrawnField[]> = fc
        .tuple(values, values, values)
        .map((axes) => axes.map((values, i) => ({ name: NAMES[i], datatype, count: 1, values })));
      return { arbitrary, weight: datatype === Datatype.FLOAT32 ? 4 : 1 };
    });
  if (!isRequired) choices.unshift({ arbitrary: fc.constant<DrawnField[]>([]), weight: 4 });
  if (choices.length === 0) fail("bad-argument", "`requireXyz` needs float32 or float64");
  return fc.oneof({ withCrossShrink: true }, ...choices);
}

function layOut(members: readonly DrawnField[], gaps: readonly number[], allowed: Allowed): FilledLayout {
  const mustAlign = !allowed.has("unaligned");
  // Widest first is the one order that is aligned without gaps.
  const widestFirst = mustAlign && !allowed.has("gaps");
  let end = 0;
  const ordered = widestFirst ? members.toSorted((a, b) => sizeOf(b.datatype) - sizeOf(a.datatype)) : members;
  const fields = ordered.map((member, i) => {
    const alignment = mustAlign ? sizeOf(member.datatype) : 1;
    const offset = Math.ceil((end + (gaps[i + 1] ?? 0)) / alignment) * alignment;
    end = offset + fieldSize(member);
    return { ...member, offset };
  });
  return { fields, pointStep: end + (fields.length > 0 ? (gaps[0] ?? 0) : 0) };
}

/** One layout with a field of every allowed type, filled with every allowed hard value. */
export function crowdedLayout(allowed: Allowed, isScattered: boolean): FilledLayout {
  const datatypes = datatypesIn(allowed);
  const axes = datatypes.filter(isFloat).slice(0, 1);
  const counts = allowed.has("array") ? [2, 1] : [1];
  const members = [
    ...axes.flatMap((datatype) => ["x", "y", "z"].map((name) => ({ name, datatype, count: 1 }))),
    ...(allowed.has("colour") ? [{ name: "rgb", datatype: Datatype.FLOAT32, count: 1 }] : []),
    ...datatypes.flatMap((datatype) =>
      counts.map((count) => ({ name: `${typeNameOf(datatype)}x${count}`, datatype, count })),
    ),
  ].map((member, i) => {
    // Each field starts at another value, so that two which are swapped differ.
    const values = everyHardValue(member, allowed);
    return { ...member, values: values.map((_, k) => values[(k + i) % values.length]) };
  });
  const isReversed = isScattered && allowed.has("unsorted");
  const gaps = isScattered && allowed.has("gaps") ? [3, 1, 0, 2] : [];
  const { fields, pointStep } = layOut(isReversed ? members.toReversed() : members, gaps, allowed);
  return { fields: isReversed ? fields.toReversed() : fields, pointStep };
}

/** Layouts of the allowed features. */
export function anyFilledLayout(allowed: Allowed, requireXyz: boolean): fc.Arbitrary<FilledLayout> {
  const parts = fc.record({
    xyz: anyXyz(allowed, requireXyz),
    others: fc.uniqueArray(anyMember(allowed), {
      selector: (member) => member.name,
      minLength: requireXyz || allowed.has("no-fields") ? 0 : 1,
      maxLength: MOST_MEMBERS,
    }),
    gaps: ifAllowed(allowed, "gaps", [], fc.array(fc.nat(4), { maxLength: MOST_MEMBERS })),
    isReversed: ifAllowed(allowed, "unsorted", false, fc.constant(true)),
  });
  return parts.map(({ xyz, others, gaps, isReversed }) => {
    const members = [...xyz, ...others.filter(({ name }) => !xyz.some((axis) => axis.name === name.toLowerCase()))];
    const { fields, pointStep } = layOut(isReversed ? members.toReversed() : members, gaps, allowed);
    return { fields: isReversed ? fields.toReversed() : fields, pointStep };
  });
}
