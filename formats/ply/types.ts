import type { CloudTraits } from "../../src/codec/holds.js";
import { type Datatype, findDatatype, typeNameOf } from "../../src/datatype.js";

/** How a PLY file stores its values. `binary` is little-endian. */
export type PlyEncoding = "ascii" | "binary" | "binary_big_endian";

/** What a PLY file can hold, with the help of notes in its header. */
export const PLY_TRAITS: CloudTraits = {
  name: "ply",
  encodings: ["binary", "ascii", "binary_big_endian"],
  holds: ["shape", "stamp", "frame", "viewpoint", "origin"],
};

/** A scalar or, with a `lengthType`, a list. */
export interface Property {
  name: string;
  datatype: Datatype;
  lengthType?: Datatype;
}

/** A table in a PLY file. */
export interface PlyElement {
  name: string;
  count: number;
  properties: Property[];
}

// In the order of the datatypes 1 to 8. Every reader knows these names; not all know the sized ones.
const CLASSIC_NAMES = ["char", "uchar", "short", "ushort", "int", "uint", "float", "double"];

/** The datatype of a classic or sized type name. 64-bit integers are not PLY, but some programs write them. */
export function datatypeFromPly(name: string): Datatype | undefined {
  const classic = CLASSIC_NAMES.indexOf(name) + 1;
  return classic > 0 ? (classic as Datatype) : findDatatype((info) => info.name === name && name !== "bool");
}

/** The name that a header gives a datatype. */
export function plyTypeOf(datatype: Datatype): string {
  return CLASSIC_NAMES[datatype - 1] ?? typeNameOf(datatype);
}

/** Whether a property is a list. */
export function isList(property: Property): boolean {
  return property.lengthType !== undefined;
}
