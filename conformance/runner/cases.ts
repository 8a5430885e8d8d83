import fc from "fast-check";
import { type Cloud, headerOf } from "../../src/cloud.js";
import { PLY_NORMALS } from "../../src/codec/naming.js";
import { fail, quote } from "../../src/errors.js";
import { coordinateFields, type Field, isColour } from "../../src/field.js";
import { pack } from "../../src/kernels/repack.js";
import { anyCloud } from "../arbitraries/clouds.js";
import { FEATURES, type Feature, FILE_FEATURES, featuresOf } from "../features.js";
import { spellingsOf } from "../spellings/list.js";
import type { Spelling } from "../spellings/parts.js";
import type { Medium } from "../vectors/medium.js";
import { isPacked } from "../vectors/plain-file.js";
import { veryLargeSamples } from "../vectors/real-samples.js";
import { samples } from "../vectors/samples.js";
import type { Terms } from "./judge.js";

/** A cloud, and how it is put into a file. */
export interface Case {
  /** The vector's name, if it is one. */
  name?: string;
  cloud: Cloud;
  encoding: string;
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

// These take our notes, have no agreed meaning, take too many runs to shrink, or are named as spellings.
const UNTESTED: readonly Feature[] = ["no-fields", "odd-names", "comments", "many-fields", ...FILE_FEATURES];
const ONLY_IN_MESSAGES: readonly Feature[] = [
  "gaps",
  "unsorted",
  "unaligned",
  "big-endian",
  "row-padding",
  "stamp",
  "frame",
];

function cloudFeatures({ isMessage }: Medium): Feature[] {
  return FEATURES.filter(
    (feature) => !UNTESTED.includes(feature) && (isMessage || !ONLY_IN_MESSAGES.includes(feature)),
  );
}

/** All that a medium can be tested for, in the order of a table's rows. */
export function featureNames(format: Medium): string[] {
  const spellings = spellingsOf(format.name).map(({ name }) => name);
  return [...format.encodings, ...cloudFeatures(format), "normals", EXTRA_FIELDS, ...spellings, DAMAGED];
}

/** The features that a program claims. */
export function claimedFeatures(format: Medium, { features, without = [] }: Claims): Set<string> {
  const names = featureNames(format);
  const expand = (name: string): string[] => {
    if (name === ALL_SPELLINGS) return spellingsOf(format.name).map((spelling) => spelling.name);
    if (names.includes(name)) return [name];
    return fail("bad-argument", `${format.name} has no feature ${quote(name)}; it has ${names.join(", ")}`);
  };
  // A list claims a spelling of the data only by its name.
  const claim = (name: string): string[] =>
    expand(name).filter((each) => each === name || !FILE_FEATURES.some((feature) => feature === each));
  const claimed = new Set([...(features?.flatMap(claim) ?? names), "float32", EXTRA_FIELDS]);
  if (!format.encodings.some((name) => claimed.has(name))) for (const name of format.encodings) claimed.add(name);
  for (const name of without.flatMap(expand)) claimed.delete(name);
  return claimed;
}

function extraFields({ fields }: Cloud): Field[] {
  const axes = coordinateFields(fields);
  return fields.filter((field) => !axes.includes(field) && !isColour(field) && !PLY_NORMALS.has(field.name));
}

/** The features of a case, apart from its encoding. */
export function contentFeatures({ cloud, spelling }: Case, from: Medium): string[] {
  const tested = cloudFeatures(from);
  return [
    ...featuresOf(cloud).filter((feature) => tested.includes(feature)),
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
  // A program that turns a message into a file is not asked for its stamp and frame.
  const kept = to.isMessage ? cloud : { ...cloud, stamp: undefined, frameId: undefined };
  if (to.name !== from.name && !(await to.write(kept, to.encodings[0]))) return undefined;
  const file = await from.write(cloud, encoding);
  return file && spelling ? spelling.respell(file) : file;
}

/** The vectors of one encoding as cases, the plain one first, and the very large clouds. */
export function vectorCases(format: Medium, encoding: string): Case[] {
  const clouds: Record<string, Cloud> = { ...samples(), ...veryLargeSamples() };
  return [
    ...Object.entries(clouds).flatMap(([name, cloud]) =>
      format.isMessage || isPacked(cloud) ? { name, cloud, encoding } : [],
    ),
    ...spellingsOf(format.name, encoding).map((spelling) => ({
      name: spelling.name,
      cloud: clouds[spelling.sample ?? "plain"],
      encoding,
      spelling,
    })),
  ];
}

/** Seeded clouds that have x, y and z and only the claimed features. */
export function generatedClouds(from: Medium, claimed: ReadonlySet<string>, seed: number, count: number): Cloud[] {
  // Vectors cover these two. An empty cloud has no values to get wrong, and a viewpoint has no agreed precision.
  const features = cloudFeatures(from).filter(
    (feature) => claimed.has(feature) && feature !== "empty" && feature !== "viewpoint",
  );
  return fc.sample(anyCloud({ features, requireXyz: true }), { seed, numRuns: count }).map((cloud) => {
    const dropped = claimed.has(EXTRA_FIELDS) ? [] : extraFields(cloud);
    if (from.isMessage && dropped.length === 0) return cloud;
    const packed = pack(
      cloud,
      cloud.fields.filter((field) => !dropped.includes(field)),
    );
    return { ...headerOf(packed, packed), data: packed.data };
  });
}
