import { concatBytes } from "../../src/bytes/allocate.js";
import type { Cloud } from "../../src/cloud.js";
import { HEADER_SPELLINGS } from "./headers.js";
import type { SingleSpelling } from "./parts.js";
import { PCD_DATA_SPELLINGS } from "./pcd-data.js";
import { PLY_DATA_SPELLINGS, VERTEX_LIST } from "./ply-data.js";
import { TEXT_ROW_SPELLINGS } from "./text-rows.js";

/** DDS rounds a message up to four bytes, and counts the extra ones in its fourth byte (DDS-XTypes 1.3, 7.6.3.1.2). */
export function withTrailingPadding(message: Uint8Array): Uint8Array {
  const padding = -message.length & 3;
  const padded = concatBytes([message.slice(), new Uint8Array(padding)]);
  padded[3] = padding;
  return padded;
}

// The data's spellings come first, since they look for the header as pointfield writes it.
const SPELLINGS = new Map<string | undefined, readonly SingleSpelling[]>([
  ["pcd", [...PCD_DATA_SPELLINGS, ...TEXT_ROW_SPELLINGS, ...HEADER_SPELLINGS.pcd]],
  ["ply", [...PLY_DATA_SPELLINGS, ...TEXT_ROW_SPELLINGS, ...HEADER_SPELLINGS.ply]],
  ["cdr", [{ name: "trailing-padding", respell: withTrailingPadding }]],
]);

/** The spellings of a format, or of one of its encodings, in an order in which they can be mixed. */
export function spellingsOf(format: string | undefined, encoding?: string): SingleSpelling[] {
  return (SPELLINGS.get(format) ?? []).filter(({ encodings }) => !encoding || (encodings?.includes(encoding) ?? true));
}

/** A cloud without the columns that a spelling adds, which a reader is free to hand out. */
export function withoutAdditions(cloud: Cloud): Cloud {
  return { ...cloud, fields: cloud.fields.filter(({ name }) => name !== "_" && name !== VERTEX_LIST) };
}
