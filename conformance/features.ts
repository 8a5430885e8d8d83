import type { Cloud } from "../src/cloud.js";
import { Datatype, infoOf, isFloat, typeNameOf } from "../src/datatype.js";
import { fail, quote } from "../src/errors.js";
import { type Field, fieldSize, isColour } from "../src/field.js";
import { isIdentity } from "../src/pose.js";
import { readBits, valueOfBits } from "./naive.js";

/** What a file may have that its cloud does not show. Each is a spelling of the same name. */
export const FILE_FEATURES = [
  ...(["padding-columns", "trailing-zeros", "far-references", "long-references", "trailing-padding"] as const),
  ...(["vertex-lists", "elements-before", "elements-after"] as const),
  ...(["exponents", "spaced-rows", "no-final-newline", "crlf-rows"] as const),
] as const;

/** Sizes that overflow one or two bytes. The laws try them, and the arbitraries stay small. */
export const SIZE_FEATURES = ["wide", "very-wide", "tall", "long-array", "many-fields"] as const;

/** Every feature: datatypes, then layout, shape, values, metadata, sizes and the ways of other writers. */
export const FEATURES = [
  ...(["int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64", "int64", "uint64"] as const),
  ...(["bool", "colour", "array", "no-fields", "odd-names", "gaps", "unsorted", "unaligned", "big-endian"] as const),
  ...(["empty", "organized", "row-padding"] as const),
  ...(["nan", "nan-payload", "colour-nan", "infinity", "negative-zero", "subnormal", "integer-extremes"] as const),
  ...(["stamp", "frame", "viewpoint", "comments"] as const),
  ...SIZE_FEATURES,
  ...FILE_FEATURES,
] as const;

/** Something that a cloud or its file may have, and a codec may lack or get wrong. Stable, though more may be added. */
export type Feature = (typeof FEATURES)[number];

/** The features that a codec claims. Default: all. */
export interface Support {
  /** These and no others. Where it names no datatype, fields are float32. */
  features?: readonly Feature[];
  /** Not these. */
  without?: readonly Feature[];
  /** Every cloud has `x`, `y` and `z`, as floats of one type. */
  requireXyz?: boolean;
}

/** The features that `support` allows. */
export function allowedBy({ features = FEATURES, without = [] }: Support): Set<Feature> {
  for (const feature of [...features, ...without]) {
    if (FEATURES.includes(feature)) continue;
    fail("bad-argument", `there is no feature ${quote(String(feature))}; the features are ${FEATURES.join(", ")}`);
  }
  const allowed = new Set(features);
  if (!Object.values(Datatype).some((datatype) => allowed.has(typeNameOf(datatype)))) allowed.add("float32");
  for (const feature of without) allowed.delete(feature);
  if (without.includes("gaps")) allowed.delete("padding-columns");
  return allowed;
}

/** Names that a format gives to parts of other fields, or translates. */
export const CLASHING_NAMES: readonly string[] = "x_0 x_lo rgb rgba rgb_alpha red green blue alpha nx normal_x".split(
  " ",
);

/** The NaN that text reads back as. */
export function plainNan(datatype: Datatype): bigint {
  return datatype === Datatype.FLOAT32 ? 0x7fc0_0000n : 0x7ff8n << 48n;
}

/** What is hard about one value. */
export function featuresOfValue(bits: bigint, field: Omit<Field, "offset">): Feature[] {
  const { datatype } = field;
  const value = valueOfBits(bits, datatype);
  if (isColour(field)) return Number.isNaN(value) ? ["colour-nan"] : [];
  if (datatype === Datatype.BOOL) return value > 1 ? ["integer-extremes"] : [];
  if (!isFloat(datatype)) {
    const isEnd = value !== 0 && value !== 0n && infoOf(datatype).range?.some((end) => end === value);
    return isEnd || !Number.isSafeInteger(Number(value)) ? ["integer-extremes"] : [];
  }
  if (Number.isNaN(value)) return bits === plainNan(datatype) ? ["nan"] : ["nan", "nan-payload"];
  if (!Number.isFinite(value)) return ["infinity"];
  if (value === 0) return Object.is(value, -0) ? ["negative-zero"] : [];
  return Math.abs(Number(value)) < (datatype === Datatype.FLOAT32 ? 2 ** -126 : 2 ** -1022) ? ["subnormal"] : [];
}

/** The features that a cloud has, in the order of `FEATURES`. */
export function featuresOf(cloud: Cloud): Feature[] {
  const { fields, width, height, pointStep, frameId = "" } = cloud;
  const isOdd = ({ name }: Field): boolean => !/^[A-Za-z]\w{0,63}$/.test(name) || CLASHING_NAMES.includes(name);
  const has: Partial<Record<Feature, boolean>> = {
    array: fields.some((field) => field.count > 1),
    "no-fields": fields.length === 0,
    "odd-names": fields.some((field) => !isColour(field) && isOdd(field)) || !/^[\w/]{0,64}$/.test(frameId),
    gaps: fields.reduce((sum, field) => sum + fieldSize(field), 0) < pointStep,
    unsorted: fields.some((field, i) => i > 0 && field.offset < fields[i - 1].offset),
    unaligned: fields.some((field) => field.offset % infoOf(field.datatype).size !== 0),
    "big-endian": cloud.isBigEndian,
    empty: width * height === 0,
    organized: height > 1,
    "row-padding": cloud.rowStep > width * pointStep,
    stamp: Boolean(cloud.stamp),
    frame: frameId !== "",
    viewpoint: !isIdentity(cloud.viewpoint),
    comments: Boolean(cloud.comments?.length),
    wide: width > 0xff,
    "very-wide": width > 0xffff,
    tall: height > 0xff,
    "many-fields": fields.length > 0xff,
    "long-array": fields.some((field) => field.count > 0xff),
  };
  for (const field of fields) {
    has[isColour(field) ? "colour" : typeNameOf(field.datatype)] = true;
    for (const bits of new Set(readBits(cloud, field)))
      for (const feature of featuresOfValue(bits, field)) has[feature] = true;
  }
  return FEATURES.filter((feature) => has[feature]);
}
