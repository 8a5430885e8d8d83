import type { SharedWork } from "../pool/shared-work.js";
import type { Threads } from "../pool/threads.js";

/** What a job lends to a codec. */
export interface JobContext {
  /** The job's. It ends at once when this fires, so a codec needs it only to cancel work of its own. */
  readonly signal?: AbortSignal;
  /** @internal For a chunk, to decompress it. */
  readonly threads?: Threads;
  /** @internal For an encoder. To pause for it, `body` yields an empty piece. */
  readonly work?: SharedWork;
}
