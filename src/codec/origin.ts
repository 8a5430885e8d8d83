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

/** A cloud's stamp and frame, as far as it has them. */
export function ownOrigin({ stamp, frameId }: CloudHeader): Origin {
  return { ...(stamp !== undefined && { stamp }), ...(frameId !== undefined && { frame: frameId }) };
}
