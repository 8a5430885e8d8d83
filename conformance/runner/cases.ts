import fc from "fast-check";
import { type Cloud, headerOf } from "../../src/cloud.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { encodingsOf } from "../../src/codec/format.js";
import { PLY_NORMALS } from "../../src/codec/naming.js";
import type { Encoding } from "../../src/codec/options.js";
import { fail, quote } from "../../src/errors.js";
import { coordinateFields, type Field, isColour } from "../../src/field.js";
import { pack } from "../../src/kernels/repack.js";
import { anyCloud } from "../arbitraries/clouds.js";
import type { Spelling } from "../arbitraries/spellings.js";
import { FEATURES, type Feature, featuresOf } from "../features.js";
import { isPacked, plainFile, spellingsOf } from "../vectors/plain-file.js";
import { samples } from "../vectors/samples.js";
import type { Terms } from "./judge.js";

/** A packed cloud, and how it is put into a file. */
export interface Case {
  /** The vector's name, if it is one. */
  name?: string;
  cloud: Cloud;
  encoding: Encoding;
  spelling?: Spelling;
}

/** What a program claims, by the names of `featureNames`. Default: everything. */
export interface Claims {
  features?: readonly string[];
  without?: readonly string[];
}

/** Fields other than coordinates, colour and normals. */
export const EXTRA_FIELDS = "extra-fields";
/** Files that must be refused. */
export const DAMAGED = "damaged";
const ALL_SPELLINGS = "spellings";

// A file has no layout of its own, and the rest takes our notes or has no agreed meaning.
const NOT_IN_FILES: readonly Feature[] = [
  ...(["gaps", "unsorted", "unaligned", "big-endian", "row-padding"] as const),
  ...(["no-fields", "odd-names", "stamp", "frame", "comments"] as const),
];
const CLOUD_FEATURES = FEATURES.filter((feature) => !NOT_IN_FILES.includes(feature));

/** All that a file of this format can be tested for, in the order of a table's rows. */
export function featureNames(format: CloudFormat): string[] {
  const spellings = spellingsOf(format).map(({ name }) => name);
  return [...encodingsOf(format), ...CLOUD_FEATURES, "normals", EXTRA_FIELDS, ...spellings, DAMAGED];
}

/** The features that a program claims. */
export function claimedFeatures(format: CloudFormat, { features, without = [] }: Claims): Set<string> {
  const names = featureNames(format);
  const expand = (name: string): string[] => {
    if (name === ALL_SPELLINGS) return spellingsOf(format).map((spelling) => spelling.name);
    if (names.includes(name)) return [name];
    return fail("bad-argument", `${format.name} has no feature ${quote(name)}; it has ${names.join(", ")}`);
  };
  const claimed = new Set([...(features?.flatMap(expand) ?? names), "float32", EXTRA_FIELDS]);
  if (!encodingsOf(format).some((name) => claimed.has(name))) for (const name of encodingsOf(format)) claimed.add(name);
  for (const name of without.flatMap(expand)) claimed.delete(name);
  return claimed;
}

function extraFields({ fields }: Cloud): Field[] {
  const axes = coordinateFields(fields);
  return fields.filter((field) => !axes.includes(field) && !isColour(field) && !PLY_NORMALS.has(field.name));
}

/** The features of a case, apart from its encoding. */
export function contentFeatures({ cloud, spelling }: Case): string[] {
  return [
    ...featuresOf(cloud).filter((feature) => CLOUD_FEATURES.includes(feature)),
    ...(cloud.fields.some(({ name }) => PLY_NORMALS.has(name)) ? ["normals"] : []),
    ...(extraFields(cloud).length > 0 ? [EXTRA_FIELDS] : []),
    ...(spelling ? [spelling.name] : []),
  ];
}

/** The file of a case, if both formats can hold it. No program is blamed for what a format lacks. */
export async function fileOf(
  { cloud, encoding, spelling }: Case,
  { from, to }: Terms,
): Promise<Uint8Array | undefined> {
  if (to !== from && !(await plainFile(cloud, to, encodingsOf(to)[0]))) return undefined;
  const file = await plainFile(cloud, from, encoding);
  return file && spelling ? spelling.respell(file) : file;
}

/** The vectors of one encoding as cases, the plain one first. */
export function vectorCases(format: CloudFormat, encoding: Encoding): Case[] {
  const clouds = samples();
  return [
    ...Object.entries(clouds).flatMap(([name, cloud]) => (isPacked(cloud) ? { name, cloud, encoding } : [])),
    ...spellingsOf(format).map((spelling) => ({ name: spelling.name, cloud: clouds.plain, encoding, spelling })),
  ];
}

/** Seeded clouds that have x, y and z and only the claimed features. */
export function generatedClouds(claimed: ReadonlySet<string>, seed: number, count: number): Cloud[] {
  // Vectors cover these two. An empty cloud has no values to get wrong, and a viewpoint has no agreed precision.
  const features = CLOUD_FEATURES.filter(
    (feature) => claimed.has(feature) && feature !== "empty" && feature !== "viewpoint",
  );
  return fc.sample(anyCloud({ features, requireXyz: true }), { seed, numRuns: count }).map((cloud) => {
    const dropped = claimed.has(EXTRA_FIELDS) ? [] : extraFields(cloud);
    const packed = pack(
      cloud,
      cloud.fields.filter((field) => !dropped.includes(field)),
    );
    return { ...headerOf(packed, packed), data: packed.data };
  });
}
