import type { Cloud } from "../cloud.js";
import { holdsAllOf } from "../datatype.js";
import { fail, quote } from "../errors.js";
import { describeType, type Field, isColour, listFields, valueType } from "../field.js";
import { dataProblems, layoutProblems } from "../validate.js";
import type { PointType } from "./point-type.js";
import { fieldOfMember, isOptional } from "./point-type.js";

/** How closely a cloud must fit a point type. */
export interface MatchOptions {
  /**
   * `"exact"` (the default): the type's fields and no others, at its offsets, with its point step.
   * `"names"`: the type's fields by name, datatype and count, at any offsets, among any others.
   * `"widen"`: the same, but a single value may have any datatype that the member's holds without loss.
   */
  match?: "exact" | "names" | "widen";
}

/** From the strictest. */
const MATCHES = ["exact", "names", "widen"] as const;

/** One way in which a cloud does not fit a point type. */
export interface Mismatch {
  readonly kind: "missing" | "unexpected" | "datatype" | "count" | "offset" | "pointStep" | "layout" | "data";
  /** The field concerned, where it is one field. */
  readonly field?: string;
  readonly message: string;
}

/** Refuses what is no point type, such as its bare members. */
export function checkPointType(type: PointType): void {
  if (!Array.isArray(type?.fields)) fail("bad-argument", 'expected a point type, as from pointType({ x: "float32" })');
}

/** Every reason why `view` would refuse this cloud as this type. An empty list means that it fits. */
export function checkFields(cloud: Cloud, type: PointType, options: MatchOptions = {}): Mismatch[] {
  const { match = "exact" } = options;
  if (!MATCHES.includes(match)) fail("bad-argument", `match is "exact", "names" or "widen", not "${match}"`);
  checkPointType(type);
  const broken = layoutProblems(cloud);
  if (broken.length > 0) return broken.map((message) => ({ kind: "layout", message }));

  const exact = match === "exact";
  const mismatches: Mismatch[] = [];
  const blame = (kind: Mismatch["kind"], { name }: Field, problem: string): void => {
    mismatches.push({ kind, field: name, message: `field ${quote(name)} ${problem}` });
  };
  for (const wanted of type.fields) {
    const found = fieldOfMember(cloud.fields, type, wanted.name);
    if (!found || (exact && found.name !== wanted.name)) {
      if (exact || !isOptional(type, wanted.name)) blame("missing", wanted, "is missing");
      continue;
    }
    // Writers disagree on how to declare the same four colour bytes.
    const [own, member] = [found, wanted].map((f) =>
      exact || found.count !== wanted.count ? f.datatype : valueType(f),
    );
    const widens = match === "widen" && wanted.count === 1 && !isColour(wanted) && holdsAllOf(member, own);
    if (own !== member && !widens) blame("datatype", found, `is ${describeType(found)}, not ${describeType(wanted)}`);
    if (found.count !== wanted.count) blame("count", wanted, `has count ${found.count}, not ${wanted.count}`);
    if (exact && found.offset !== wanted.offset) {
      blame("offset", wanted, `is at offset ${found.offset}, not ${wanted.offset}`);
    }
  }
  if (exact) {
    for (const field of cloud.fields) {
      if (!Object.hasOwn(type.members, field.name)) blame("unexpected", field, "is not in the point type");
    }
    if (cloud.pointStep !== type.pointStep) {
      mismatches.push({ kind: "pointStep", message: `the point step is ${cloud.pointStep}, not ${type.pointStep}` });
    }
  }
  return [...mismatches, ...dataProblems(cloud).map((message): Mismatch => ({ kind: "data", message }))];
}

/** Throws a `field-mismatch` error that lists every mismatch, and the ways out. */
export function requireMatch(cloud: Cloud, type: PointType, options: MatchOptions): void {
  const mismatches = checkFields(cloud, type, options);
  if (mismatches.length === 0) return;
  // The strictest match that leaves the fewest mismatches.
  const counts = MATCHES.map((match) => checkFields(cloud, type, { match }).length);
  const fewest = Math.min(...counts);
  const ways = [
    fewest < mismatches.length && `pass { match: "${MATCHES[counts.indexOf(fewest)]}" }`,
    mismatches.some(({ kind }) => kind === "missing") &&
      `give a member aliases or make it optional (${listFields(cloud.fields)})`,
    "cast(cloud, type) for a converted copy",
  ];
  fail(
    "field-mismatch",
    [
      "the cloud does not fit the point type:",
      ...mismatches.map((mismatch) => `- ${mismatch.message}`),
      `You can ${ways.filter(Boolean).join(", or ")}.`,
    ].join("\n"),
  );
}
