import type { Cloud } from "../src/cloud.js";
import type { ReportLoss, Warn } from "../src/report.js";
import type { Support } from "./features.js";

/** An implementation under test. Each member is optional, and each law uses those that it needs. */
export interface Codec {
  /**
   * One of pointfield's formats, or `"ros1"` or `"cdr"` for a PointCloud2. pointfield's own reader or writer then
   * stands in for a missing `decode` or `encode`.
   */
  format?: string;
  /** Each is tried. Default: those of `format`. */
  encodings?: readonly string[];
  /** The clouds to try it on. Default: all. */
  supports?: Support;
  /** It reports whatever it cannot keep, and may refuse a cloud with an `unsupported` `PointfieldError`. */
  encode?(cloud: Cloud, options: { encoding: string; onLoss: ReportLoss }): Uint8Array | Promise<Uint8Array>;
  /** It refuses a file by throwing. */
  decode?(file: Uint8Array, options: { onWarning: Warn }): Cloud | Promise<Cloud>;
  /** The same points as `decode`, from a file that is taken about `batchBytes` at a time. */
  decodeBatches?(file: Uint8Array, options: { batchBytes: number }): Iterable<Cloud> | AsyncIterable<Cloud>;
  /** Each element of one field, point after point. A colour is 0xAARRGGBB. */
  readField?(cloud: Cloud, name: string): ArrayLike<number | bigint | boolean>;
  /** Valid files, for a format that has no writer. */
  samples?: readonly Uint8Array[];
  /** False where a file does not say how many points it has, so that a cut between two points cannot be seen. */
  storesCount?: boolean;
}
