import type { Cloud } from "../../src/cloud.js";
import { messageOf, quote } from "../../src/errors.js";
import { describeType } from "../../src/field.js";
import { featuresOf } from "../features.js";
import { readBits } from "../naive.js";
import { Breach, showBits } from "./compare.js";

/** A broken law. Its message gives the cause, the smallest case that shows it, the seed, and an exception's stack. */
export class LawError extends Error {
  override readonly name = "LawError";
  /** Its name in `laws`, or that of a law of messages. */
  readonly law: string;
  readonly seed: number;
  /** The shrunk cloud, unless the case was a message or one of the codec's `samples`. */
  readonly cloud: Cloud | undefined;

  constructor(
    law: string,
    seed: number,
    cause: unknown,
    failed: { cloud?: Cloud; sample?: number; encoding: string },
    facts: readonly string[] = [],
  ) {
    const { cloud, encoding, sample } = failed;
    const lines = [
      `${law}: ${messageOf(cause)}`,
      sample === undefined ? `encoding: ${encoding}` : `sample: ${sample}`,
      ...facts,
      ...(cloud ? describeCloud(cloud) : []),
      `seed: ${seed}`,
      ...describeException(cause),
    ];
    super(lines.join("\n  "), { cause });
    this.law = law;
    this.seed = seed;
    this.cloud = cloud;
  }
}

const MOST_SHOWN = 48;

/** The start of a long list, and how much is left out. */
export function abridged(items: readonly string[]): string {
  const rest = items.length > MOST_SHOWN ? [`and ${items.length - MOST_SHOWN} more`] : [];
  return [...items.slice(0, MOST_SHOWN), ...rest].join(" ");
}

function describeCloud(cloud: Cloud): string[] {
  const { width, height, pointStep, rowStep, fields } = cloud;
  return [
    `features: ${featuresOf(cloud).join(", ")}`,
    `cloud: ${width} × ${height}, point step ${pointStep}, row step ${rowStep}`,
    ...fields.map((field) => {
      const values = readBits(cloud, field).map((bits) => showBits(bits, field));
      return `  ${quote(field.name)} ${describeType(field)} at ${field.offset}: ${abridged(values)}`;
    }),
  ];
}

const KIT_FRAME = /conformance[\\/](?:laws|messages)[\\/]/;

/** Where the codec threw, up to the law that called it. Test runners often hide a `cause`. */
function describeException(error: unknown): string[] {
  if (error instanceof Breach) return describeException(error.cause);
  if (!(error instanceof Error) || !error.stack) return [];
  const lines = error.stack.split("\n");
  const end = lines.findIndex((line) => KIT_FRAME.test(line));
  return ["thrown:", ...(end < 0 ? lines : lines.slice(0, end)).map((line) => `  ${line}`)];
}
