import { type Cloud, pointCount } from "../cloud.js";
import { column } from "../columns.js";
import { type Field, findField, isColour, requireField } from "../field.js";
import { colourScale, extentOf, shownColours } from "../levels.js";
import { colourChannels, fieldsMeaning, isLabel } from "../meanings.js";
import { labelColours, rampColours } from "./palettes.js";

/** The names to colour by, best first. */
function candidates(fields: readonly Field[]): string[] {
  const colour = fields.find(isColour)?.name ?? (colourChannels(fields) ? "rgb" : []);
  const others = [fieldsMeaning(fields, "intensity"), fields.filter(isLabel), findField(fields, "z") ?? []].flat();
  return [colour, others.map(({ name }) => name)].flat();
}

/** The fields that a name stands for: "rgb" is any colour, "height" is z, and case matters only to tell two apart. */
function fieldsNamed(fields: readonly Field[], name: string): Field[] {
  const own = findField(fields, name) ?? fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
  if (own) return [own];
  const meanings: Record<string, Field | undefined> = {
    rgb: fields.find(isColour),
    intensity: fieldsMeaning(fields, "intensity")[0],
    label: fields.find(isLabel),
    height: findField(fields, "z"),
  };
  if (Object.hasOwn(meanings, name) && meanings[name]) return [meanings[name]];
  return (name === "rgb" ? colourChannels(fields) : undefined) ?? [requireField(fields, name)];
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
  if (fields.length === 3) {
    return unpackColours(shownColours(cloud, fields, colourScale(cloud, fields, extentOf(cloud, fields))));
  }
  const [field] = fields;
  if (isColour(field)) return unpackColours(column(cloud, field.name, "uint32"));
  const all = column(cloud, field.name, "float64");
  const values = field.count === 1 ? all : all.filter((_, i) => i % field.count === 0);
  const hasClasses = isLabel(field) && values.every((value) => !(Math.abs(value % 1) > 0));
  return hasClasses ? labelColours(values) : rampColours(values);
}

function unpackColours(packed: Uint32Array): Uint8Array {
  const colours = new Uint8Array(3 * packed.length);
  for (let i = 0; i < packed.length; i++) {
    for (let c = 0; c < 3; c++) colours[3 * i + c] = packed[i] >>> (16 - 8 * c);
  }
  return colours;
}
