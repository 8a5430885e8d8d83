import { fail } from "../../src/errors.js";
import { toLatin1 } from "../latin1.js";
import { damagedFiles } from "../vectors/damage.js";
import { expectedOf } from "../vectors/expected.js";
import { namedFor } from "../vectors/plain-file.js";
import { shrink } from "../vectors/shrink.js";
import {
  type Case,
  type Claims,
  claimedFeatures,
  contentFeatures,
  DAMAGED,
  EXTRA_FIELDS,
  featureNames,
  fileOf,
  generatedClouds,
  vectorCases,
} from "./cases.js";
import { type Judgement, judge, judgeDamaged, type Program, type Terms } from "./judge.js";
import { type Report, Tally } from "./report.js";

/** What to test a program on. */
export interface RunOptions extends Terms, Claims {
  seed: number;
  /** How many clouds are generated, after the vectors. */
  runs: number;
}

interface Trial extends Judgement {
  input: Uint8Array;
  features: string[];
}

// Many generated clouds have something that the format lacks.
const DRAWS_PER_RUN = 20;

class Examiner {
  readonly tally = new Tally();
  readonly claimed: ReadonlySet<string>;
  readonly #program: Program;
  readonly #options: RunOptions;
  // Different failures shrink through the same files.
  readonly #trials = new Map<string, Trial>();

  constructor(program: Program, options: RunOptions) {
    this.#program = program;
    this.#options = options;
    this.claimed = claimedFeatures(options.from, options);
  }

  /** Runs and counts one case, unless it lies outside the formats or the claims. */
  async examine(item: Case): Promise<Trial | undefined> {
    const trial = await this.#try(item);
    if (!trial) return undefined;
    const { verdict } = trial;
    if (verdict === "right") {
      this.tally.count(verdict, [item.encoding, ...trial.features]);
      return trial;
    }
    const small = await shrink(item, async (simpler) => (await this.#try(simpler))?.verdict === verdict);
    const encoding = (await this.#needsEncoding(small, trial)) ? [small.encoding] : [];
    // Every case has float32 coordinates, and a uint64 can only be an extra field: neither explains more.
    const features = contentFeatures(small, this.#options.from);
    const telling = features.filter((feature) => feature !== "float32" && feature !== EXTRA_FIELDS);
    const blamed = telling.length > 0 ? telling : features.includes(EXTRA_FIELDS) ? [EXTRA_FIELDS] : [];
    const isEncodingAlone = encoding.length > 0 && trial.verdict !== "wrong";
    this.tally.fail({
      ...((await this.#try(small)) ?? trial),
      features: [...encoding, ...(blamed.length > 0 || isEncodingAlone ? blamed : ["float32"])],
      expected: expectedOf(namedFor(small.cloud, this.#options.from)),
    });
    return trial;
  }

  async examineDamaged(file: Uint8Array, encoding: string): Promise<void> {
    for (const { bytes: input, reason } of await damagedFiles(file, this.#options.from)) {
      const { verdict, detail, stderr } = await judgeDamaged(await this.#program(input), this.#options);
      if (verdict === "right") this.tally.count(verdict, [DAMAGED]);
      else
        this.tally.fail({ verdict, features: [DAMAGED], detail: `${encoding}, ${reason}: ${detail}`, stderr, input });
    }
  }

  async #needsEncoding(item: Case, { verdict }: Trial): Promise<boolean> {
    for (const encoding of this.#options.from.encodings) {
      const other = await this.#try({ ...item, encoding });
      if (other && other.verdict !== verdict) return true;
    }
    return false;
  }

  async #try(item: Case): Promise<Trial | undefined> {
    const features = contentFeatures(item, this.#options.from);
    if (![item.encoding, ...features].every((feature) => this.claimed.has(feature))) return undefined;
    const input = await fileOf(item, this.#options);
    if (!input) return undefined;
    const key = toLatin1(input);
    const trial = this.#trials.get(key) ?? {
      ...(await judge(item.cloud, item.encoding, await this.#program(input.slice()), this.#options)),
      input,
      features,
    };
    this.#trials.set(key, trial);
    return trial;
  }
}

/** Runs a program on the vectors and on generated clouds, and shrinks each failure. */
export async function runProgram(program: Program, options: RunOptions): Promise<Report> {
  const { from, to, seed, runs } = options;
  const examiner = new Examiner(program, options);
  const working: string[] = [];
  const abandoned: string[] = [];
  for (const encoding of from.encodings) {
    const [plain, ...others] = vectorCases(from, encoding);
    const trial = await examiner.examine(plain);
    if (trial) (trial.verdict === "right" ? working : abandoned).push(encoding);
    if (trial?.verdict !== "right") continue;
    for (const item of others) await examiner.examine(item);
    if (examiner.claimed.has(DAMAGED)) await examiner.examineDamaged(trial.input, encoding);
  }
  if (working.length + abandoned.length === 0) {
    fail("bad-argument", `nothing to run: ${from.name}, ${to.name} and the features must allow exact float32 x, y, z`);
  }
  let done = 0;
  for (const cloud of generatedClouds(from, examiner.claimed, seed, working.length > 0 ? runs * DRAWS_PER_RUN : 0)) {
    if (done < runs && (await examiner.examine({ cloud, encoding: working[done % working.length] }))) done++;
  }
  return examiner.tally.report(featureNames(from), abandoned);
}
