import { fail } from "../../src/errors.js";
import type { Codec } from "../codec.js";
import { subjectOf } from "../own-codecs.js";
import { enforce, type Law, type LawOptions } from "./law.js";
import { othersAgree } from "./others.js";
import { batchesEqualWhole, cutOffIsRefused, inputIsUnchanged, spellingsAgree, viewAgrees } from "./reading.js";
import { conversionsKeepBits, encodingsAgree, roundTrip } from "./writing.js";

/** The name of a law. */
export type LawName =
  | "roundTrip"
  | "encodingsAgree"
  | "batchesEqualWhole"
  | "conversionsKeepBits"
  | "viewAgrees"
  | "cutOffIsRefused"
  | "spellingsAgree"
  | "inputIsUnchanged"
  | "othersAgree";

const LAWS: Record<LawName, Law> = {
  roundTrip,
  encodingsAgree,
  batchesEqualWhole,
  conversionsKeepBits,
  viewAgrees,
  cutOffIsRefused,
  spellingsAgree,
  inputIsUnchanged,
  othersAgree,
};

const ENTRIES = Object.entries(LAWS) as [LawName, Law][];

/** Each law as a function that rejects with a `LawError`, or with `bad-argument` where it does not apply. */
export const laws = Object.fromEntries(
  ENTRIES.map(([name, law]) => [
    name,
    async (codec: Codec, options: LawOptions = {}): Promise<void> => {
      const subject = await subjectOf(codec);
      if (!law.applies(subject)) fail("bad-argument", `${name} does not apply: it needs ${law.needs}`);
      await enforce(name, law, subject, options);
    },
  ]),
) as Readonly<Record<LawName, (codec: Codec, options?: LawOptions) => Promise<void>>>;

/** Holds a codec to every law that applies, and returns their names. It rejects with the first `LawError`. */
export async function checkCodec(codec: Codec, options: LawOptions = {}): Promise<LawName[]> {
  const subject = await subjectOf(codec);
  const applying = ENTRIES.filter(([, law]) => law.applies(subject));
  if (applying.length === 0) fail("bad-argument", "no law applies: give the codec a format, encode or samples");
  for (const [name, law] of applying) await enforce(name, law, subject, options);
  return applying.map(([name]) => name);
}
