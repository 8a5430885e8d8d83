import type { TypeName } from "../datatype.js";
import type { Limits } from "../limits.js";
import type { ReportLoss } from "../report.js";
import type { Encoding } from "./options.js";

// A cloud format may also store messages that are no clouds: as the rows of a table, or as image files.

/** A column of a table of messages. */
export interface TableColumn {
  readonly name: string;
  /** `bytes` is a `Uint8Array`, and `json` is text. */
  readonly type: TypeName | "string" | "bytes" | "json";
  /** Whether each cell is an array of that type. */
  readonly isList?: boolean;
}

/** Stores a row for each message. */
export interface RowWriter {
  readonly kind: "rows";
  /** Without them, lists and bytes are given as `json`. */
  readonly holdsLists: boolean;
  load(): Promise<(columns: readonly TableColumn[], encoding: Encoding, report: ReportLoss) => RowEncoder>;
}

/** Writes one table: its head, then each row, then its tail. */
export interface RowEncoder {
  head(): Uint8Array;
  /** A cell for each column, undefined where it has no value. It gives no bytes until many rows have come. */
  row(cells: readonly unknown[]): readonly Uint8Array[];
  tail(): readonly Uint8Array[];
}

/** Stores a file for each message of an image topic. */
export interface ImageWriter {
  readonly kind: "images";
  /** As ROS 1 spells them. */
  readonly types: readonly string[];
  load(): Promise<(message: unknown, report: ReportLoss, limits: Limits | undefined) => ImageFile>;
}

/** An image as a file. One that came compressed keeps its own format, and so its extension. */
export interface ImageFile {
  readonly extension: string;
  readonly bytes: Uint8Array;
}
