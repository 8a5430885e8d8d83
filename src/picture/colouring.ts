import { type Cloud, pointCount } from "../cloud.js";
import { column } from "../columns.js";
import { Datatype, isFloat } from "../datatype.js";
import { type Field, findField, isColour, requireField } from "../field.js";
import { channelOf } from "../ops/paint.js";
import { labelColours, rampColours } from "./palettes.js";

const STRENGTH = /^(scalar_)?(intensit(y|ies)|reflect(ivity|ance)|remission|signal|i)$/i;
const LABEL = /label|class(ification|_?id)?$|(^|_)(cluster|segment|instance|semantic|object)(_?id)?$/i;

/** The fields of red, green and blue, where all three are there. */
function separateChannels(fields: readonly Field[]): Field[] {
  const channels = ["r", "g", "b"].flatMap(
    (letter, channel) =>
      fields.find((field) => channelOf(field) === channel) ??
      fields.find(({ name, count }) => count === 1 && name.toLowerCase() === letter) ??
      [],
  );
  return channels.length === 3 ? channels : [];
}

/** The names to colour by, best first. */
function candidates(fields: readonly Field[]): string[] {
  const named = (pattern: RegExp): Field[] => fields.filter(({ name }) => pattern.test(name));
  const colour = fields.find(isColour)?.name ?? (separateChannels(fields).length > 0 ? "rgb" : []);
  const others = [named(STRENGTH), named(LABEL), findField(fields, "z") ?? []].flat();
  return [colour, others.map(({ name }) => name)].flat();
}

/** The fields that a name stands for: "rgb" is any colour, "height" is z, and case matters only to tell two apart. */
function fieldsNamed(fields: readonly Field[], name: string): Field[] {
  const own = findField(fields, name) ?? fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
  if (own) return [own];
  const meanings: Record<string, Field | undefined> = {
    rgb: fields.find(isColour),
    intensity: fields.find((field) => STRENGTH.test(field.name)),
    label: fields.find((field) => LABEL.test(field.name)),
    height: findField(fields, "z"),
  };
  if (Object.hasOwn(meanings, name) && meanings[name]) return [meanings[name]];
  const channels = name === "rgb" ? separateChannels(fields) : [];
  return channels.length > 0 ? channels : [requireField(fields, name)];
}

/** What to colour by: rgb, or else intensity, a label or z. Separate red, green and blue are called `"rgb"` too. */
export function defaultColourField(fields: readonly Field[]): string | undefined {
  return candidates(fields)[0];
}

/** The fields that `colourPoints` may read. */
export function colourSources(fields: readonly Field[], name?: string): Field[] {
  return (name === undefined ? candidates(fields) : [name]).flatMap((each) => fieldsNamed(fields, each));
}

/**
 * Red, green and blue bytes for each point: colours as they are, labels by a palette, and other fields along a ramp.
 * Without `field`, it is the first default that tells the points apart. `heights` stand in where z is not up.
 */
export function colourPoints(cloud: Cloud, field?: string, heights?: Float64Array): Uint8Array {
  const z = findField(cloud.fields, "z")?.name;
  const colourBy = (name: string): Uint8Array => {
    const fields = fieldsNamed(cloud.fields, name);
    return heights && fields[0].name === z && field?.toLowerCase() !== "z"
      ? rampColours(heights)
      : coloursOf(cloud, fields);
  };
  if (field !== undefined) return colourBy(field);
  for (const name of candidates(cloud.fields)) {
    const colours = colourBy(name);
    if (colours.some((value, i) => value !== colours[i % 3])) return colours;
  }
  return rampColours(new Float64Array(pointCount(cloud)));
}

function coloursOf(cloud: Cloud, fields: readonly Field[]): Uint8Array {
  if (fields.length === 3) return channelColours(cloud, fields);
  const [field] = fields;
  if (isColour(field)) return unpackColours(column(cloud, field.name, "uint32"));
  const all = column(cloud, field.name, "float64");
  const values = field.count === 1 ? all : all.filter((_, i) => i % field.count === 0);
  const isLabel = LABEL.test(field.name) && values.every((value) => !(Math.abs(value % 1) > 0));
  return isLabel ? labelColours(values) : rampColours(values);
}

function unpackColours(packed: Uint32Array): Uint8Array {
  const colours = new Uint8Array(3 * packed.length);
  for (let i = 0; i < packed.length; i++) {
    for (let c = 0; c < 3; c++) colours[3 * i + c] = packed[i] >>> (16 - 8 * c);
  }
  return colours;
}

function channelColours(cloud: Cloud, fields: readonly Field[]): Uint8Array {
  const channels = fields.map(({ name }) => column(cloud, name, "float64"));
  let largest = 0;
  for (const values of channels) for (const value of values) if (value > largest && value < 65536) largest = value;
  // The type does not tell the scale: many LAS files have 8-bit values in their 16-bit channels.
  const { datatype } = fields[0];
  const isUnit = isFloat(datatype) && largest < 2;
  const scale = isUnit ? 255 : datatype !== Datatype.UINT8 && largest > 255 ? 1 / 257 : 1;
  const colours = new Uint8ClampedArray(3 * pointCount(cloud));
  for (const [c, values] of channels.entries()) {
    for (let i = 0; i < values.length; i++) colours[3 * i + c] = values[i] * scale;
  }
  return new Uint8Array(colours.buffer);
}
