import { type Cloud, pointCount } from "../../src/cloud.js";
import { counted, PointfieldError } from "../../src/errors.js";
import type { Medium, MediumContent } from "../vectors/medium.js";
import { namedFor } from "../vectors/plain-file.js";
import { compareHeaders, compareOutput } from "./compare.js";

/** A run that gave no file. */
export interface NoOutput {
  kind: "refused" | "crashed" | "timed-out";
  detail: string;
  /** The end of what it printed as errors, where that is more than a line, as a stack is. */
  stderr?: string;
}

/** What a program made of one file. */
export type Outcome = { kind: "output"; bytes: Uint8Array } | NoOutput;

/** A program under test: it is given a file, and writes the same cloud again. */
export type Program = (input: Uint8Array) => Outcome | Promise<Outcome>;

/** Every verdict, in the order of a table's columns. "wrong" is wrong in silence: the program claimed success. */
export const VERDICTS = ["right", "refused", "wrong", "crashed", "timed-out"] as const;

/** How a program did on one file. */
export type Verdict = (typeof VERDICTS)[number];

/** A verdict and its reason. */
export interface Judgement {
  verdict: Verdict;
  detail?: string;
  stderr?: string;
}

/** What a program converts, and how exactly it claims to. */
export interface Terms {
  from: Medium;
  to: Medium;
  tolerance?: number;
}

const RIGHT: Judgement = { verdict: "right" };

async function readOutput(bytes: Uint8Array, to: Medium): Promise<MediumContent | string> {
  try {
    const output = await to.read(bytes);
    return output.damage === undefined ? output : `the output is damaged: ${output.damage}`;
  } catch (error) {
    if (error instanceof PointfieldError) return `the output cannot be read: ${error.message}`;
    throw error;
  }
}

/** Judges what a program made of a valid file that holds `cloud`. */
export async function judge(cloud: Cloud, encoding: string, outcome: Outcome, terms: Terms): Promise<Judgement> {
  if (outcome.kind !== "output") return { verdict: outcome.kind, detail: outcome.detail, stderr: outcome.stderr };
  const { from, to, tolerance } = terms;
  const output = await readOutput(outcome.bytes, to);
  if (typeof output === "string") return { verdict: "wrong", detail: output };
  const leeway = { isText: output.isText || encoding === "ascii", tolerance };
  const given = namedFor(cloud, from);
  let detail = compareOutput(given, output.cloud, leeway);
  // Between formats that name colours and normals differently, either set of names will do.
  if (detail && from.naming !== to.naming) {
    const ply = { naming: "ply" } as const;
    detail = compareOutput(namedFor(cloud, ply), namedFor(output.cloud, ply), leeway);
  }
  if (to.isMessage) detail ??= compareHeaders(cloud, output.cloud);
  return detail ? { verdict: "wrong", detail } : RIGHT;
}

/** Judges what a program made of a damaged file. It may refuse it or pass the damage on, but not hide it. */
export async function judgeDamaged(outcome: Outcome, { to }: Terms): Promise<Judgement> {
  if (outcome.kind === "refused") return RIGHT;
  if (outcome.kind !== "output") return { verdict: outcome.kind, detail: outcome.detail, stderr: outcome.stderr };
  const output = await readOutput(outcome.bytes, to);
  if (typeof output === "string") return RIGHT;
  return {
    verdict: "wrong",
    detail: `a damaged file became a valid one of ${counted(pointCount(output.cloud), "point")}`,
  };
}
