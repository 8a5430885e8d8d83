import fc from "fast-check";
import { convert } from "../../formats/api.js";
import { BUILT_IN } from "../../formats/built-in.js";
import { decodePcd } from "../../formats/pcd/decode.js";
import { encodePcd } from "../../formats/pcd/encode.js";
import { memorySink } from "../../src/bytes/sink.js";
import { type Cloud, pointCount } from "../../src/cloud.js";
import type { Compression, Encoding, Profile } from "../../src/codec/options.js";
import { dropNonFinite } from "../../src/finite.js";
import type { Loss } from "../../src/report.js";
import { ownCodec, PECULIARITIES, type Subject } from "../own-codecs.js";
import { Breach, changesBetween, covers, expectReported, expectSameDetails } from "./compare.js";
import { decoded, encoded, type Law, unlessRefusal } from "./law.js";

const BOTH_HALVES = {
  needs: "encode and decode, or a format that has the other",
  applies: ({ encode, decode }: Subject): boolean => Boolean(encode && decode),
};

/** Kinds that a writer may report without the cloud coming back changed. */
const UNSEEN: readonly Loss["kind"][] = ["type", "extra", "topic"];

/**
 * The changes that need a report after a stay in these formats. One with standard fields adds those, and gives them
 * its own types; a value or a field that it loses still counts.
 */
function unexcused(changes: Loss[], formats: readonly (string | undefined)[]): Loss[] {
  const isStandard = formats.some((name) => name && PECULIARITIES[name]?.addsStandardFields);
  return changes.filter(({ kind, field }) => !isStandard || !(kind === "type" || (kind === "field" && !field)));
}

const dropsPoints = (losses: readonly Loss[]): boolean => losses.some(({ kind }) => kind === "points");

/** What is written is read back, but for exactly the losses that were reported. */
export const roundTrip: Law = {
  ...BOTH_HALVES,
  mostFixedPoints: Infinity,
  async check(subject, trial, _, { strict }) {
    const { file, losses, isPlain } = trial;
    // Only points without a place may be left out.
    const original = dropsPoints(losses) ? dropNonFinite(trial.cloud as Cloud) : (trial.cloud as Cloud);
    const { cloud, warnings } = await decoded(subject, file);
    const changes = changesBetween(original, cloud);
    if (pointCount(cloud) < pointCount(trial.cloud as Cloud)) {
      changes.push(...(["points", "shape"] as const).flatMap((kind) => losses.filter((loss) => loss.kind === kind)));
    }
    expectReported(unexcused(changes, [subject.format]), losses);
    // The bits of a field that comes back under another name or type cannot be compared.
    const isHidden = ({ kind, field }: Loss): boolean =>
      kind === "nan-bits" && changes.some((c) => c.field === field && (c.kind === "type" || c.kind === "field"));
    const needless = losses.find(
      (loss) => !UNSEEN.includes(loss.kind) && !isHidden(loss) && !changes.some((c) => covers(loss, c)),
    );
    if (needless && pointCount(cloud) > 0) {
      throw new Breach(`it reported a "${needless.kind}" loss that did not happen: ${needless.message}`);
    }
    const lost = isPlain && changes.find((change) => change.field !== undefined && change.kind !== "type");
    if (lost) throw new Breach(`even a plain cloud is not kept: ${lost.message}`);
    if (!strict) return;
    if (losses.length > 0) throw new Breach(`it reported a loss: ${losses[0].message}`);
    if (warnings.length > 0) throw new Breach(`it gave a warning: ${warnings[0].message}`);
    expectSameDetails(original, cloud);
  },
};

/** Every encoding of a cloud reads as the same cloud, but for reported losses. */
export const encodingsAgree: Law = {
  needs: `two encodings, and ${BOTH_HALVES.needs}`,
  applies: (subject) => BOTH_HALVES.applies(subject) && subject.encodings.length > 1,
  async check(subject, { cloud, encoding, file, losses }) {
    const first = await decoded(subject, file);
    for (const other of subject.encodings.filter((name) => name !== encoding)) {
      const written = await encoded(subject, cloud as Cloud, other).catch(unlessRefusal);
      if (!written) continue;
      const changes = changesBetween(first.cloud, (await decoded(subject, written.file)).cloud);
      expectReported(changes, [...losses, ...written.losses], `as ${other}, `);
    }
  },
};

/** One conversion, as options of `convert`. */
export interface Hop {
  to: string;
  encoding?: Encoding;
  profile?: Profile;
  compression?: Compression;
}

/** Every way to write one file that can be read again. */
async function allHops(): Promise<Hop[]> {
  const hops: Hop[] = [];
  for (const format of BUILT_IN.formats) {
    const { encode, decode, encodings = [] } = await ownCodec(format.name);
    if (!encode || !decode || (format.kind === "recording" && format.writer?.writesFolder)) continue;
    for (const encoding of encodings) {
      const [profile, compression] = encoding.split("/") as [Profile, Compression];
      const how = format.kind === "cloud" ? { encoding: encoding as Encoding } : { profile, compression };
      hops.push({ to: format.name, ...how });
    }
  }
  return hops;
}

/** A cloud after these conversions. It starts and ends as binary PCD, which holds everything. */
async function converted(cloud: Cloud, hops: readonly Hop[], losses: Loss[]): Promise<Cloud | undefined> {
  const onLoss = (loss: Loss): number => losses.push(loss);
  let [file, from] = [encodePcd(cloud, { onLoss }), "pcd"];
  for (const hop of [...hops, { to: "pcd" }]) {
    const sink = memorySink();
    if (!(await convert(file, sink, { ...hop, from, onLoss }).catch(unlessRefusal))) return undefined;
    [file, from] = [sink.bytes(), hop.to];
  }
  // A recording gives a stamp and a frame to a cloud that has none.
  const { stamp, frameId, ...result } = decodePcd(file);
  return { ...result, stamp: cloud.stamp ? stamp : cloud.stamp, frameId: cloud.frameId ? frameId : cloud.frameId };
}

/** Through the codec, any chain of pointfield's formats, and the codec again, every bit is kept or its loss reported. */
export const conversionsKeepBits: Law<Hop[]> = {
  ...BOTH_HALVES,
  choices: async () => fc.array(fc.constantFrom(...(await allHops())), { minLength: 1, maxLength: 3 }),
  async check(subject, { cloud, encoding, file, losses: first, isPlain }, hops) {
    const route = `by way of ${hops.map((hop) => Object.values(hop).join(" ")).join(", ")}, `;
    const losses = [...first];
    const travelled = await converted((await decoded(subject, file)).cloud, hops, losses);
    const written = travelled && (await encoded(subject, travelled, encoding).catch(unlessRefusal));
    if (!written && isPlain) throw new Breach(`${route}even a plain cloud is refused`);
    if (!written) return;
    losses.push(...written.losses);
    // Which points were left out on the way cannot be told at the end. The round trip holds each format to that.
    if (dropsPoints(losses) && !isPlain) return;
    const changes = changesBetween(cloud as Cloud, (await decoded(subject, written.file)).cloud);
    expectReported(unexcused(changes, [subject.format, ...hops.map((hop) => hop.to)]), losses, route);
  },
};
