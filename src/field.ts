import { Datatype, sizeOf, typeNameOf } from "./datatype.js";
import { fail, printable, quote } from "./errors.js";

/** Where one named value, or one fixed array of values, lies in a point. It mirrors `sensor_msgs/PointField`. */
export interface Field {
  name: string;
  /** Bytes from the start of the point. */
  offset: number;
  datatype: Datatype;
  /** The number of elements, at least 1. */
  count: number;
}

/** The fields of a point and the distance from one point to the next. */
export interface Layout {
  readonly fields: readonly Field[];
  readonly pointStep: number;
}

/** The bytes that a field takes in each point. */
export function fieldSize(field: Pick<Field, "datatype" | "count">): number {
  return sizeOf(field.datatype) * field.count;
}

/** The same fields back to back, in the order given. */
export function packedLayout(members: readonly Omit<Field, "offset">[]): Layout {
  let pointStep = 0;
  const fields = members.map(({ name, datatype, count }) => {
    const field = { name, offset: pointStep, datatype, count };
    pointStep += fieldSize(field);
    return field;
  });
  return { fields, pointStep };
}

/** Whether a field is four packed colour bytes, 0xAARRGGBB. */
export function isColour({ name, datatype, count }: Omit<Field, "offset">): boolean {
  const isWord = datatype === Datatype.FLOAT32 || datatype === Datatype.UINT32 || datatype === Datatype.INT32;
  return (name === "rgb" || name === "rgba") && isWord && count === 1;
}

/** The datatype that a field's values are read as. A colour is bits: as a float, its NaNs would be altered. */
export function valueType(field: Omit<Field, "offset">): Datatype {
  return isColour(field) ? Datatype.UINT32 : field.datatype;
}

const AXES = ["x", "y", "z"];

/** The field of that name. Coordinates are also found in upper case, as PDAL writes them. */
export function findField(fields: readonly Field[], name: string): Field | undefined {
  const exact = fields.find((field) => field.name === name);
  return exact ?? (AXES.includes(name) ? fields.find((field) => field.name === name.toUpperCase()) : undefined);
}

/** The field of that name, or an error that lists the choices. */
export function requireField(fields: readonly Field[], name: string): Field {
  return findField(fields, name) ?? fail("field-mismatch", `there is no field ${quote(name)}; ${listFields(fields)}`);
}

/** Those of x, y and z that are present. */
export function coordinateFields(fields: readonly Field[]): Field[] {
  return AXES.flatMap((axis) => findField(fields, axis) ?? []);
}

/** "the cloud has x, y, z", for messages. */
export function listFields(fields: readonly Field[]): string {
  return `the cloud has ${printable(fields.map((field) => field.name).join(", ")) || "no fields"}`;
}

/** "float32" or "float32[33]", for messages. */
export function describeType({ datatype, count }: Pick<Field, "datatype" | "count">): string {
  return count === 1 ? typeNameOf(datatype) : `${typeNameOf(datatype)}[${count}]`;
}

/** Each field's name and type, as clouds must share them to be joined. A colour is one however it is declared. */
export function signatureOf(fields: readonly Field[]): string[] {
  return fields.map((field) => `${field.name} ${isColour(field) ? "colour" : describeType(field)}`);
}

/** `fields` in the order of `model`'s, if the two have the same signatures. */
export function inOrderOf(fields: readonly Field[], model: readonly Field[]): Field[] | undefined {
  const bySignature = new Map(signatureOf(fields).map((signature, i) => [signature, fields[i]]));
  const found = signatureOf(model).flatMap((signature) => bySignature.get(signature) ?? []);
  return found.length === fields.length && found.length === model.length ? found : undefined;
}

/** `name`, or else the first of `name_2`, `name_3`, ... that is free. */
export function freeName(name: string, isTaken: (candidate: string) => boolean): string {
  let candidate = name;
  for (let n = 2; isTaken(candidate); n++) candidate = `${name}_${n}`;
  return candidate;
}

const FEW_FIELDS = 16;

/** A name that two fields share, if there is one. It runs for every message, and few fields need no set. */
export function repeatedName(fields: readonly { name: string }[]): string | undefined {
  if (fields.length > FEW_FIELDS) {
    const seen = new Set<string>();
    return fields.find(({ name }) => seen.size === seen.add(name).size)?.name;
  }
  for (let i = 1; i < fields.length; i++) {
    for (let j = 0; j < i; j++) if (fields[i].name === fields[j].name) return fields[i].name;
  }
  return undefined;
}
