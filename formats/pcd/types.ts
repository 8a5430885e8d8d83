import type { CloudTraits } from "../../src/codec/holds.js";
import { Datatype, findDatatype, isFloat, typeNameOf } from "../../src/datatype.js";

/** How a PCD file stores its values. */
export type PcdEncoding = "ascii" | "binary" | "binary_compressed";

/** What a PCD file can hold, with the help of notes in its header. */
export const PCD_TRAITS: CloudTraits = {
  name: "pcd",
  encodings: ["binary", "ascii", "binary_compressed"],
  holds: ["shape", "stamp", "frame", "viewpoint", "origin"],
};

const KINDS: Readonly<Record<string, string>> = { I: "int", U: "uint", F: "float" };

/** The datatype of a TYPE letter and a SIZE, if there is one. */
export function datatypeFromPcd(letter: string, size: number): Datatype | undefined {
  if (letter === "B") return size === 1 ? Datatype.BOOL : undefined;
  return findDatatype((info) => info.name === `${KINDS[letter]}${size * 8}`);
}

/** The TYPE letter of a datatype. */
export function pcdLetterOf(datatype: Datatype): string {
  return isFloat(datatype) ? "F" : typeNameOf(datatype).startsWith("int") ? "I" : "U";
}
