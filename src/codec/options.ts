import type { DepthOptions } from "../../formats/sensors/depth/options.js";
import type { Limits } from "../limits.js";
import type { PictureOptions } from "../picture/options.js";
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
  /** Called for anything odd about an input that is read all the same. */
  onWarning?: Warn;
}

/** Options of every writer of clouds. */
export interface EncodeOptions<E extends Encoding = Encoding> extends LossOptions {
  /** Default: `"binary"`. */
  encoding?: E;
}

/** How far a job has come, in bytes of its input. */
export interface Progress {
  done: number;
  total: number;
}

/** Options of every asynchronous job. */
export interface JobOptions extends DecodeOptions {
  /** Stops the job with an `aborted` error. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** What a text or raw file does not say of itself. */
export interface ColumnOptions {
  /** The columns in order, each as `"x"`, with a type as `"ring:uint16"`, or as `"_"` to skip it. */
  columns?: readonly string[];
  /** The decimal mark of a text file in which `1,234` could be read both ways. */
  decimal?: "point" | "comma";
}

/** Options for opening a cloud file. Those of depth are for a PNG. */
export interface ReadOptions extends JobOptions, ColumnOptions, DepthOptions {
  /** The format's name, where neither content nor extension tells it. */
  format?: string;
  /** About how many bytes of the input make one batch. Default: 1 MiB. */
  batchBytes?: number;
}

/** Options for writing a cloud file. */
export interface WriteOptions extends JobOptions, Pick<ColumnOptions, "columns">, EncodeOptions {
  /** The format's name. Default: the one that the output's extension stands for. */
  format?: string;
  /** How a PNG is drawn. */
  picture?: PictureOptions;
}

/** Options for opening a recording. */
export interface RecordingOptions extends JobOptions {
  /** The format's name, where neither content nor extension tells it. */
  format?: string;
  /** Warn of a damaged chunk or message and go on, instead of throwing. */
  skipDamaged?: boolean;
}
