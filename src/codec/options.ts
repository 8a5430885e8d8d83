import type { FolderInput } from "../bytes/folder.js";
import type { Datatype } from "../datatype.js";
import type { Limits } from "../limits.js";
import type { SharedWork } from "../pool/shared-work.js";
import type { ThreadOptions } from "../pool/threads.js";
import type { LossOptions, Warn } from "../report.js";

/** How a cloud file stores its values. Each format has some of these; `binary` is little-endian. */
export type Encoding = "ascii" | "binary" | "binary_compressed" | "binary_big_endian";

/** How a recording's chunks are compressed. Each format has some of these. */
export type Compression = "none" | "lz4" | "zstd";

/** Whose conventions a recording follows: its wire format, type names and definitions. */
export type Profile = "ros1" | "ros2";

/** Options of every reader. */
export interface DecodeOptions {
  limits?: Limits;
  /** Called for anything odd about an input that is read all the same, and for an option that is ignored. */
  onWarning?: Warn;
}

/** Options of every writer of clouds. */
export interface EncodeOptions<E extends Encoding = Encoding> extends LossOptions {
  /** Default: `"binary"`. */
  encoding?: E;
  /** Called for an option that is unknown or has no effect. */
  onWarning?: Warn;
}

/** How far a job has come, in bytes of its input. */
export interface Progress {
  done: number;
  total: number;
}

/** Options of every asynchronous job. */
export interface JobOptions extends DecodeOptions, ThreadOptions {
  /** Stops the job with an `aborted` error. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** What the reader of a cloud format is given, beside its own options. */
export interface ReaderOptions extends DecodeOptions {
  /** About how many bytes of the input make one batch. */
  batchBytes?: number;
  /** @internal By field, the types to take where they would be guessed. Each holds all that the guess would. */
  types?: ReadonlyMap<string, Datatype>;
  /** @internal Threads for a reader that can use them. */
  work?: SharedWork;
}

/** Options for opening a recording. */
export interface RecordingOptions extends JobOptions {
  /** The format's name, where neither content nor extension tells it. */
  format?: string;
  /** Warn of a damaged chunk or message and go on, instead of throwing. */
  skipDamaged?: boolean;
  /**
   * Workspaces or install trees with `.msg` and `.idl` files, for the types that the recording does not define. The
   * first that has a type counts. Each file's name is its path; in Node, a folder may be given by its own.
   */
  msgPath?: FolderInput | string | URL | readonly (FolderInput | string | URL)[];
}
