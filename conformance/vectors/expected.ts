import { bytesOf } from "../../src/bytes/allocate.js";
import type { Cloud } from "../../src/cloud.js";
import { readColumn } from "../../src/columns.js";
import { type TypeName, typeNameOf } from "../../src/datatype.js";
import { isColour } from "../../src/field.js";
import { formatPose, isIdentity } from "../../src/pose.js";
import { formatStamp } from "../../src/stamp.js";

/** One field's values, point by point. They are strings, since JSON parsers disagree about numbers. */
export interface ExpectedField {
  name: string;
  type: TypeName;
  count: number;
  /** Decimal, as `strtod` and `strtoll` read it. A colour is the unsigned integer 0xAARRGGBB. */
  values: string[];
  /** Hexadecimal, with the most significant digit first. */
  bits: string[];
}

/** What a reader must find in a cloud. */
export interface ExpectedCloud {
  width: number;
  height: number;
  stamp?: string;
  frameId?: string;
  /** tx ty tz qw qx qy qz */
  viewpoint?: string[];
  fields: ExpectedField[];
}

function spell(value: number | bigint): string {
  return Object.is(value, -0) ? "-0" : String(value).replace("Infinity", "inf").replace("NaN", "nan");
}

/** A cloud as JSON that any language reads exactly. */
export function expectedOf(cloud: Cloud): ExpectedCloud {
  const { width, height, stamp, frameId, viewpoint } = cloud;
  const fields = cloud.fields.map((field): ExpectedField => {
    const column = readColumn(cloud, field);
    const size = column.BYTES_PER_ELEMENT;
    const hex = Array.from(bytesOf(column), (byte) => byte.toString(16).padStart(2, "0"));
    const values = Array.from<number | bigint, string>(column, spell);
    const bits = values.map((_, i) => hex.slice(i * size, (i + 1) * size).reduce((low, high) => high + low));
    const type = isColour(field) ? "uint32" : typeNameOf(field.datatype);
    return { name: field.name, type, count: field.count, values, bits };
  });
  return {
    width,
    height,
    stamp: stamp === undefined ? undefined : formatStamp(stamp),
    frameId,
    viewpoint: isIdentity(viewpoint) ? undefined : formatPose(viewpoint).split(" "),
    fields,
  };
}
