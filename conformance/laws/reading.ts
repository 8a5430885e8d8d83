import fc from "fast-check";
import { type Cloud, pointBytes, pointCount, rowOf } from "../../src/cloud.js";
import { Datatype } from "../../src/datatype.js";
import { messageOf, quote } from "../../src/errors.js";
import { anyMixture } from "../arbitraries/spellings.js";
import type { Codec } from "../codec.js";
import { allowedBy, FILE_FEATURES } from "../features.js";
import { readValues } from "../naive.js";
import { ownCodec, type Subject } from "../own-codecs.js";
import { spellingsOf, withoutAdditions } from "../spellings/list.js";
import { mixed, type SingleSpelling } from "../spellings/parts.js";
import { Breach, changesBetween, expectReported, showValue } from "./compare.js";
import { decoded, encoded, type Law } from "./law.js";

const hasFiles = ({ encode, samples }: Subject): boolean => Boolean(encode || samples?.length);
const hasReader = ({ decode, borrowsReader }: Subject): boolean => Boolean(decode) && !borrowsReader;
/** Leaves out the very large clouds, which take long and show these laws nothing more. */
const MODERATE = 1000;
const FILES = "files to read: a format, encode or samples";

/** Throws unless `part` holds the points of `whole` from `start` on. Metadata is not compared. */
function expectPoints(whole: Cloud, start: number, part: Cloud, context: string): void {
  const points = pointCount(part);
  if (start + points > pointCount(whole)) throw new Breach(`${context}there are more than ${pointCount(whole)} points`);
  const expected = rowOf(whole, points, pointBytes(whole).subarray(start * whole.pointStep));
  const changes = changesBetween(expected, part);
  expectReported(
    changes.filter(({ kind, field }) => field !== undefined || kind === "field"),
    [],
    context,
  );
}

/** Batches of any size hold the points of the whole. */
export const batchesEqualWhole: Law<number> = {
  needs: `decodeBatches, and ${FILES}`,
  applies: (subject) => Boolean(subject.decodeBatches && subject.decode) && hasFiles(subject),
  choices: () => fc.integer({ min: 1, max: 200 }),
  mostFixedPoints: MODERATE,
  async check(subject, { file }, batchBytes) {
    const { cloud } = await decoded(subject, file);
    // All are gathered first, so that one which a later batch overwrites is caught.
    const batches: Cloud[] = [];
    for await (const batch of subject.decodeBatches(file.slice(), { batchBytes })) batches.push(batch);
    let points = 0;
    for (const [i, batch] of batches.entries()) {
      expectPoints(cloud, points, batch, `with batchBytes ${batchBytes}, in batch ${i}, `);
      points += pointCount(batch);
    }
    if (points < pointCount(cloud)) {
      throw new Breach(`with batchBytes ${batchBytes}, the batches hold ${points} of ${pointCount(cloud)} points`);
    }
  },
};

/** Where values decide a field's type, as in text, fewer of them may decide otherwise. Such fields are left out. */
function comparable(whole: Cloud, cut: Cloud): [Cloud, number, Cloud] {
  const retyped = whole.fields.filter((was) =>
    cut.fields.some((f) => f.name === was.name && f.datatype !== was.datatype),
  );
  const without = (cloud: Cloud): Cloud => ({
    ...cloud,
    fields: cloud.fields.filter((field) => !retyped.some(({ name }) => name === field.name)),
  });
  return [without(whole), 0, without(cut)];
}

/** The plain cloud is cut at every byte, or at this many places where its file is longer. */
const MOST_CUTS = 300;

/** A file that is cut short is refused, unless nothing is missing from its cloud or a `truncated` warning says so. */
export const cutOffIsRefused: Law<number> = {
  needs: `decode, and ${FILES}`,
  applies: (subject) => hasReader(subject) && hasFiles(subject),
  choices: () => fc.nat(),
  async check(subject, { file, isPlain }, choice) {
    const whole = await decoded(subject, file);
    const warns = ({ warnings }: typeof whole): boolean => warnings.some(({ code }) => code === "truncated");
    if (warns(whole)) throw new Breach("a whole file is called truncated");
    const cuts = Math.min(file.length, isPlain ? MOST_CUTS : 1);
    for (let i = 0; i < cuts; i++) {
      // Counted from the end, where a cut is hardest to see.
      const end = file.length - 1 - (isPlain ? Math.floor((i * file.length) / cuts) : choice % file.length);
      const cut = await decoded(subject, file.subarray(0, end)).catch(() => undefined);
      if (!cut || warns(cut)) continue;
      try {
        if (subject.storesCount !== false) expectReported(changesBetween(whole.cloud, cut.cloud), []);
        else if (pointCount(cut.cloud) > 0) expectPoints(...comparable(whole.cloud, cut.cloud), "");
      } catch (error) {
        throw new Breach(`it read the first ${end} of ${file.length} bytes in silence: ${messageOf(error)}`);
      }
    }
  },
};

/** A header's spellings are always tried. Those of the data are features, which a codec may leave out. */
function claimedSpellings({ format, supports = {} }: Subject, encoding?: string): SingleSpelling[] {
  const allowed = allowedBy(supports);
  const unclaimed: string[] = FILE_FEATURES.filter((feature) => !allowed.has(feature));
  return spellingsOf(format, encoding).filter(({ name }) => !unclaimed.includes(name));
}

/** A file reads the same however real writers spell it. */
export const spellingsAgree: Law<SingleSpelling[]> = {
  needs: "decode, and the format pcd, ply or cdr",
  applies: (subject) => hasReader(subject) && claimedSpellings(subject).length > 0,
  choices: (subject) => anyMixture(claimedSpellings(subject)),
  mostFixedPoints: MODERATE,
  fixedChoices: (subject, cloud, encoding) =>
    claimedSpellings(subject, encoding)
      .filter(({ sample = "plain" }) => [sample, "leading-newline"].includes(cloud))
      .map((spelling) => [spelling]),
  async check(subject, { cloud, encoding }, spellings) {
    const { name, respell } = mixed(spellings);
    const { file } = await encoded((await ownCodec(subject.format)) as Required<Codec>, cloud as Cloud, encoding);
    const plain = await decoded(subject, file);
    const respelled = respell(file);
    try {
      expectReported(changesBetween(plain.cloud, withoutAdditions((await decoded(subject, respelled)).cloud)), []);
    } catch (cause) {
      throw new Breach(`with the spelling ${name}, ${messageOf(cause)}`, { cause });
    }
  },
};

/** Throws unless an accessor gives the values that a naive reader does. */
function expectNaiveValues(readField: Required<Codec>["readField"], cloud: Cloud): void {
  for (const field of cloud.fields) {
    const [name, isBool] = [quote(field.name), field.datatype === Datatype.BOOL];
    const [expected, actual] = [readValues(cloud, field), readField(cloud, field.name)];
    if (actual.length !== expected.length)
      throw new Breach(`${name} has ${actual.length} values, not ${expected.length}`);
    const i = expected.findIndex((value, i) => (isBool ? !value !== !actual[i] : !Object.is(value, actual[i])));
    if (i >= 0) throw new Breach(`value ${i} of ${name} is ${showValue(actual[i])}, not ${showValue(expected[i])}`);
  }
}

/** Typed access gives what reading a byte at a time does, in a drawn cloud and in a decoded one. */
export const viewAgrees: Law = {
  needs: `readField, and ${FILES}`,
  applies: (subject) => Boolean(subject.readField) && hasFiles(subject),
  mostFixedPoints: MODERATE,
  async check(subject, { cloud, file }) {
    if (cloud) expectNaiveValues(subject.readField, cloud);
    if (hasReader(subject)) expectNaiveValues(subject.readField, (await decoded(subject, file)).cloud);
  },
};

const snapshot = (value: unknown): string =>
  JSON.stringify(value, (_, member) => (typeof member === "bigint" ? `${member}n` : member));

/** Writing leaves the cloud as it was, and reading the file. */
export const inputIsUnchanged: Law = {
  needs: FILES,
  applies: hasFiles,
  mostFixedPoints: 16,
  async check(subject, { cloud, encoding, file }) {
    if (cloud) {
      const given = structuredClone(cloud);
      await subject.encode(given, { encoding, onLoss() {} });
      if (snapshot(given) !== snapshot(cloud)) throw new Breach("encode changed the cloud that it was given");
    }
    const given = file.slice();
    await subject.decode?.(given, { onWarning() {} });
    for await (const _ of subject.decodeBatches?.(given, { batchBytes: 64 }) ?? []);
    const at = file.findIndex((byte, i) => byte !== given[i]);
    if (at >= 0) throw new Breach(`reading changed byte ${at} of the file`);
  },
};
