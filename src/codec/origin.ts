import type { CloudHeader } from "../cloud.js";

/** What tells one cloud of a table from the others. A key that is present is a column, even without a value. */
export interface Origin {
  file?: string;
  topic?: string;
  /** Within the topic, whatever is selected from it. */
  index?: number;
  stamp?: bigint;
  frame?: string;
}

/** The header or a batch of a table. */
export type WithOrigin<T extends CloudHeader> = T & { origin?: Origin };
