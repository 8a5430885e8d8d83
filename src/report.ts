import { fail } from "./errors.js";

/** Something odd about an input that was read all the same. */
export interface Warning {
  /** Stable, though more codes may be added. */
  readonly code:
    | "truncated"
    | "unindexed"
    | "damaged"
    | "trailing-data"
    | "renamed-field"
    | "ignored"
    | "undecodable"
    | "rounded"
    | "carried"
    | "rescaled"
    | "hint"
    | "incomplete"
    | "uncalibrated"
    | "kept-original";
  readonly message: string;
}

/** Receives warnings. */
export type Warn = (warning: Warning) => void;

/** Something that the result of a conversion does not carry. */
export interface Loss {
  /** Stable, though more kinds may be added. */
  readonly kind:
    | "precision"
    | "nan-bits"
    | "field"
    | "points"
    | "type"
    | "shape"
    | "stamp"
    | "frame"
    | "viewpoint"
    | "origin"
    | "extra"
    | "topic";
  /** The field concerned, where it is one field. */
  readonly field?: string;
  readonly message: string;
}

/** Receives losses. */
export type ReportLoss = (loss: Loss) => void;

/** What to do about anything that a result cannot carry. */
export interface LossOptions {
  /** Refuse with a `lossy` error instead of losing anything, or of taking a cut or damaged input for whole. */
  strict?: boolean;
  /** Called for each loss. */
  onLoss?: ReportLoss;
}

/** Gathers the losses of one job, each once however many batches or messages repeat it. */
export class LossReport {
  readonly losses: Loss[] = [];
  readonly #options: LossOptions;
  readonly #seen = new Set<string>();

  constructor(options: LossOptions) {
    this.#options = options;
  }

  readonly add: ReportLoss = (loss) => {
    if (this.#seen.has(loss.message)) return;
    this.#seen.add(loss.message);
    this.losses.push(loss);
    if (!this.#options.strict) this.#options.onLoss?.(loss);
  };

  get isStrict(): boolean {
    return this.#options.strict === true;
  }

  /** Under `strict`, refuses with all the losses so far. */
  enforce(): void {
    if (!this.#options.strict || this.losses.length === 0) return;
    fail("lossy", `refused as strict: ${this.losses.map((loss) => loss.message).join("; ")}`);
  }
}

/** Runs a job that may lose something, under the caller's options. */
export function reportingLosses<T>(options: LossOptions, job: (report: ReportLoss) => T): T {
  const report = new LossReport(options);
  const result = job(report.add);
  report.enforce();
  return result;
}
