import type { ExpectedCloud } from "../vectors/expected.js";
import { VERDICTS, type Verdict } from "./judge.js";

/** How many cases got each verdict. */
export type Counts = Record<Verdict, number>;

/** One way in which a program fails, with the smallest file that shows it. */
export interface Failure {
  verdict: Verdict;
  /** What the failure needs, all together. */
  features: string[];
  detail?: string;
  /** The end of what the program printed as errors, where that is more than a line, as a stack is. */
  stderr?: string;
  /** How many cases came down to this. */
  cases: number;
  input: Uint8Array;
  /** What the file holds, unless it is damaged. */
  expected?: ExpectedCloud;
}

/** How a program did. */
export interface Report {
  totals: Counts;
  /** A right case counts for all its features; a failed one only for those that the failure needs. */
  features: ({ feature: string } & Counts)[];
  failures: Failure[];
  /** Encodings whose plainest file failed, so that nothing more was tried in them. */
  abandoned: string[];
}

function noCounts(): Counts {
  return Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Counts;
}

/** Gathers verdicts into a report. */
export class Tally {
  readonly #totals = noCounts();
  readonly #rows = new Map<string, Counts>();
  readonly #failures = new Map<string, Failure>();

  count(verdict: Verdict, features: readonly string[]): void {
    this.#totals[verdict]++;
    for (const feature of features) {
      const row = this.#rows.get(feature) ?? noCounts();
      row[verdict]++;
      this.#rows.set(feature, row);
    }
  }

  fail(failure: Omit<Failure, "cases">): void {
    this.count(failure.verdict, failure.features);
    const key = [failure.verdict, ...failure.features].join();
    const known = this.#failures.get(key);
    const smallest = known && known.input.length <= failure.input.length ? known : failure;
    this.#failures.set(key, { ...smallest, cases: (known?.cases ?? 0) + 1 });
  }

  report(order: readonly string[], abandoned: string[]): Report {
    const features = order.flatMap((feature) => {
      const row = this.#rows.get(feature);
      return row ? { feature, ...row } : [];
    });
    return { totals: this.#totals, features, failures: [...this.#failures.values()], abandoned };
  }
}
