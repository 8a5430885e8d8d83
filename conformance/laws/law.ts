import fc from "fast-check";
import { type Cloud, pointCount } from "../../src/cloud.js";
import { fromColumns } from "../../src/columns.js";
import { type ErrorCode, PointfieldError } from "../../src/errors.js";
import type { Loss, Warning } from "../../src/report.js";
import { anyCloud } from "../arbitraries/clouds.js";
import type { Codec } from "../codec.js";
import { allowedBy, type Support } from "../features.js";
import type { Subject } from "../own-codecs.js";
import { shrink } from "../vectors/shrink.js";
import { LawError } from "./error.js";
import { fixedClouds, isSupported } from "./fixed-clouds.js";

/** How a law is checked. */
export interface LawOptions {
  /** Repeats an earlier run. Default: fast-check's global seed, or else a new one. */
  seed?: number;
  /** How many cases each law draws. Default: 100. */
  runs?: number;
  /** A round trip may not refuse, lose or warn, and also keeps the fields' order, `isDense` and comments. */
  strict?: boolean;
}

/** A cloud to be written in one encoding, or else one of the codec's samples. */
export interface LawCase {
  cloud?: Cloud;
  sample?: number;
  encoding: string;
}

/** A case as a file. `cloud` is absent for a sample. */
export interface Trial extends LawCase {
  file: Uint8Array;
  losses: Loss[];
  /** Whether it is the plain cloud or a sample, which no codec has an excuse for. */
  isPlain: boolean;
}

/** What every codec must do, of those that it applies to. */
export interface Law<Choice = unknown> {
  /** What the codec must have, for the message where it has not. */
  readonly needs: string;
  applies(subject: Subject): boolean;
  /** What is drawn beside the cloud. */
  choices?(subject: Subject): fc.Arbitrary<Choice> | Promise<fc.Arbitrary<Choice>>;
  /** It is also checked on the fixed clouds of up to so many points. Default: on none. */
  readonly mostFixedPoints?: number;
  /** What a fixed cloud is tried with. Default: one of `choices`. */
  fixedChoices?(subject: Subject, cloud: string, encoding: string): Choice[];
  check(subject: Required<Subject>, trial: Trial, choice: Choice, options: LawOptions): Promise<void>;
}

const REFUSALS: readonly ErrorCode[] = ["unsupported", "field-mismatch", "out-of-range", "limit", "lossy"];

/** Whether an error says that a format cannot hold a cloud. */
function isRefusal(error: unknown): boolean {
  return error instanceof PointfieldError && REFUSALS.includes(error.code);
}

/** For `catch`: nothing where the error is a refusal. */
export function unlessRefusal(error: unknown): undefined {
  if (isRefusal(error)) return undefined;
  throw error;
}

/** A copy of a cloud as a file, with its losses. */
export async function encoded(
  { encode }: Required<Pick<Codec, "encode">>,
  cloud: Cloud,
  encoding: string,
): Promise<Pick<Trial, "file" | "losses">> {
  const losses: Loss[] = [];
  const file = await encode(structuredClone(cloud), { encoding, onLoss: (loss) => losses.push(loss) });
  // A copy, since a writer may use its buffer again.
  return { file: new Uint8Array(file), losses };
}

/** A copy inside a larger buffer and at an odd address, as a message in a recording is. */
export function insideLargerBuffer(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(bytes.length + 2).subarray(1, -1);
  copy.set(bytes);
  return copy;
}

/** A copy of a file as a cloud, with its warnings. */
export async function decoded(
  { decode }: Required<Pick<Codec, "decode">>,
  file: Uint8Array,
): Promise<{ cloud: Cloud; warnings: Warning[] }> {
  const warnings: Warning[] = [];
  return {
    cloud: await decode(insideLargerBuffer(file), { onWarning: (warning) => warnings.push(warning) }),
    warnings,
  };
}

/** Three points that any format can hold. */
function plainCloud(support: Support): Cloud {
  const allowed = allowedBy(support);
  if (!allowed.has("float32") && !allowed.has("float64")) {
    const features = [...allowed].filter((feature) => /^u?int\d|^bool/.test(feature));
    return fc.sample(anyCloud({ features }), { seed: 1, numRuns: 1 })[0];
  }
  const Floats = allowed.has("float32") ? Float32Array : Float64Array;
  return { ...fromColumns({ x: Floats.of(1, 4, 7), y: Floats.of(2, 5, 8), z: Floats.of(3, 6, 9) }), isDense: false };
}

function anyCase({ encode, encodings, samples = [], supports = {} }: Subject): fc.Arbitrary<LawCase> {
  if (!encode) return fc.nat(samples.length - 1).map((sample) => ({ sample, encoding: encodings[0] }));
  return fc.record({ encoding: fc.constantFrom(...encodings), cloud: anyCloud(supports) });
}

/** Fewer runs than this may all be refused by chance. */
const ENOUGH_RUNS = 50;

/** The seed that was asked for, or else a new one. */
export function seedOf({ seed }: LawOptions): number {
  return seed ?? fc.readConfigureGlobal().seed ?? Math.floor(Math.random() * 2 ** 31);
}

/** Checks a law on drawn cases, then on the plain cloud and the fixed ones in each encoding. */
export async function enforce(name: string, law: Law, given: Subject, options: LawOptions): Promise<void> {
  const subject = given as Required<Subject>;
  const [runs, seed] = [options.runs ?? 100, seedOf(options)];
  const choices = (await law.choices?.(given)) ?? fc.constant(undefined);
  let accepted = 0;

  async function attempt(drawn: LawCase, choice: unknown, isPlain: boolean): Promise<void> {
    const { cloud, encoding, sample = 0 } = drawn;
    let written: Pick<Trial, "file" | "losses">;
    try {
      written = cloud
        ? await encoded(subject, cloud, encoding)
        : { file: new Uint8Array(subject.samples[sample]), losses: [] };
    } catch (error) {
      if (isRefusal(error) && !isPlain && !options.strict) return;
      throw error;
    }
    if (!cloud || pointCount(cloud) > 0) accepted++;
    await law.check(subject, { ...drawn, ...written, isPlain }, choice, options);
  }

  const property = fc.asyncProperty(anyCase(given), choices, (drawn, choice) => attempt(drawn, choice, false));
  const { counterexample, errorInstance, failed } = await fc.check(property, { seed, numRuns: runs });
  if (failed)
    throw new LawError(name, seed, errorInstance ?? "it was stopped", counterexample?.[0] ?? { encoding: "" });
  const refusedAll = accepted === 0 && runs >= ENOUGH_RUNS;

  const plainCases: LawCase[] = given.encode
    ? subject.encodings.map((encoding) => ({ encoding, cloud: plainCloud(given.supports ?? {}) }))
    : subject.samples.map((_, sample) => ({ encoding: subject.encodings[0], sample }));
  const [choice] = fc.sample(choices, { seed, numRuns: 1 });
  for (const plain of plainCases) {
    await attempt(plain, choice, true).catch((error) => {
      throw new LawError(name, seed, error, plain);
    });
  }
  if (refusedAll) throw new LawError(name, seed, `it refused ${runs} clouds, and took only this one`, plainCases[0]);

  if (!given.encode || law.mostFixedPoints === undefined) return;
  const { supports = {} } = given;
  for (const { name: origin, cloud } of fixedClouds(supports, law.mostFixedPoints)) {
    for (const encoding of subject.encodings) {
      for (const chosen of law.fixedChoices?.(given, origin, encoding) ?? [choice]) {
        let cause: unknown;
        const fails = (item: LawCase): Promise<boolean> =>
          attempt(item, chosen, false).then(
            () => false,
            (error) => {
              cause = error;
              return true;
            },
          );
        if (!(await fails({ cloud, encoding }))) continue;
        const small = await shrink(
          { cloud, encoding },
          async (item) => isSupported(item.cloud, supports) && fails(item),
        );
        throw new LawError(name, seed, cause, small, [`shrunk from: ${origin}`]);
      }
    }
  }
}
