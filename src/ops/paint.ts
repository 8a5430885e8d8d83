import { type Cloud, pointCount } from "../cloud.js";
import { channelsOf, packRgb } from "../colour.js";
import { readColumn, writeColumn } from "../columns.js";
import { Datatype, isFloat } from "../datatype.js";
import { convertLayout } from "../edit-fields.js";
import { fail, quote } from "../errors.js";
import { describeType, type Field, isColour } from "../field.js";
import { channelOf } from "../meanings.js";
import { validateCloud } from "../validate.js";
import { checkIndices } from "./arguments.js";
import { withColumns } from "./take.js";

const ALPHA = 3;

/**
 * A copy in which all points, or those at `indices`, have one colour, each channel from 0 to 255. It goes into the
 * cloud's own colour fields, whose alpha stays. A cloud without any gains `rgb`, black where it is not painted.
 */
export function paint(
  cloud: Cloud,
  colour: readonly [red: number, green: number, blue: number],
  options: { indices?: ArrayLike<number> } = {},
): Cloud {
  const { indices } = options;
  validateCloud(cloud);
  packRgb(colour[0], colour[1], colour[2]);
  if (indices) checkIndices(cloud, indices);
  const painted = channelsIn(cloud).length > 0 ? convertLayout(cloud, cloud.fields, cloud) : withBlack(cloud);
  for (const { field, channel } of channelsIn(painted)) {
    const value = asChannel(colour[channel], field);
    const values = readColumn(painted, field) as Float64Array;
    if (indices) for (let i = 0; i < indices.length; i++) values[indices[i]] = value;
    else values.fill(value);
    writeColumn(painted, field, values);
  }
  return painted;
}

function channelsIn({ fields }: Cloud): { field: Field; channel: number }[] {
  return fields
    .flatMap((field) => (isColour(field) ? channelsOf(field) : field))
    .map((field) => ({ field, channel: channelOf(field) ?? ALPHA }))
    .filter(({ channel }) => channel !== ALPHA);
}

function withBlack(cloud: Cloud): Cloud {
  const odd = cloud.fields.find(({ name }) => name === "rgb");
  if (odd) fail("field-mismatch", `field "rgb" is ${describeType(odd)}, and so no packed colour`);
  const values = new Uint32Array(pointCount(cloud)).fill(packRgb(0, 0, 0));
  return withColumns(cloud, [{ name: "rgb", datatype: Datatype.FLOAT32, values }]);
}

function asChannel(value: number, field: Field): number {
  if (isFloat(field.datatype)) return value / 255;
  if (field.datatype === Datatype.UINT8) return Math.round(value);
  if (field.datatype === Datatype.UINT16) return Math.round(value * 257);
  const problem = `field ${quote(field.name)} is ${describeType(field)}`;
  return fail("field-mismatch", `${problem}, and only a uint8, uint16 or float channel can be painted`);
}
