import type { CloudHeader } from "../../src/cloud.js";
import { ColumnNames, checkColumnCount } from "../../src/codec/column-names.js";
import { literalNames, PLY_NORMALS } from "../../src/codec/naming.js";
import type { Encoding } from "../../src/codec/options.js";
import { channelsOf } from "../../src/colour.js";
import { Datatype, isBigInt, sizeOf } from "../../src/datatype.js";
import { type Field, fieldSize, isColour, type Layout, packedLayout } from "../../src/field.js";
import type { Warn } from "../../src/report.js";
import { canStore, type FieldNote, ignoreNote, storedType } from "../shared/notes.js";

// PLY has only scalars of up to 32 bits, and doubles. Other fields are split into several properties, and a note
// in the header says how to join them again.

/** For each field, the scalar properties that store it. Their offsets count from the field's little-endian start. */
export function splitFields(header: CloudHeader, listNames: readonly string[], encoding: Encoding): Field[][] {
  const values = header.fields.reduce((sum, field) => sum + field.count, 0);
  checkColumnCount(values, "PLY");
  const literal = literalNames(header);
  const displaced = displacedChannels(header.fields, literal);
  const reserved = header.fields.filter((field) => !displaced.includes(field)).map((field) => field.name);
  const names = new ColumnNames([...reserved, ...listNames]);
  return header.fields.map((field) => {
    if (displaced.includes(field)) {
      return [{ name: names.invent(`${field.name}_exact`), offset: 0, datatype: field.datatype, count: 1 }];
    }
    const translates = !literal.includes(field.name);
    const channels = translates && isColour(field) ? bytesOfColour(field) : undefined;
    if (channels?.every(({ name }) => names.isFree(name))) {
      return channels.map((channel) => ({ ...channel, name: names.invent(channel.name) }));
    }
    const datatype = storedType(field, encoding);
    if (field.count === 1 && !isBigInt(datatype)) {
      const normal = translates ? PLY_NORMALS.get(field.name) : undefined;
      const name = normal && names.isFree(normal) ? names.invent(normal) : names.own(field.name);
      return [{ name, offset: 0, datatype, count: 1 }];
    }
    const halves = isBigInt(datatype) ? ["_lo", "_hi"] : [""];
    const stems = Array.from({ length: field.count }, (_, i) => (field.count > 1 ? `${field.name}_${i}` : field.name));
    const parts = stems.flatMap((stem) => halves.map((half) => names.invent(stem + half)));
    const partType = isBigInt(datatype) ? Datatype.UINT32 : datatype;
    return [...packedLayout(parts.map((name) => ({ name, datatype: partType, count: 1 }))).fields];
  });
}

// Viewers take red, green and blue for bytes. Wider ones give up their names where a packed colour can be shown.
function displacedChannels(fields: readonly Field[], literal: readonly string[]): Field[] {
  const wide = fields.filter(
    ({ name, datatype, count }) =>
      /^(?:red|green|blue)$/.test(name) && count === 1 && sizeOf(datatype) > 1 && !isBigInt(datatype),
  );
  const canShow = fields.some((field) => isColour(field) && field.name === "rgb" && !literal.includes("rgb"));
  return wide.length === 3 && canShow ? wide : [];
}

// The fourth byte of `rgb` is often 0, and a viewer that took it for `alpha` would show nothing.
function bytesOfColour(colour: Field): Field[] {
  const [red, green, blue, alpha] = channelsOf({ ...colour, offset: 0 });
  return [red, green, blue, colour.name === "rgb" ? { ...alpha, name: "rgb_alpha" } : alpha];
}

/** The notes for those fields that are not stored as they are. */
export function notesFor(fields: readonly Field[], parts: readonly Field[][]): FieldNote[] {
  const notes = fields.flatMap((field, i) => {
    const [first] = parts[i];
    if (parts[i].length === 1 && first.name === field.name && first.datatype === field.datatype) return [];
    return { ...field, columns: parts[i].toSorted((a, b) => a.offset - b.offset).map((part) => part.name) };
  });
  // A field can take the name of a colour's column only once the colour has been joined.
  const isTaken = ({ name, columns }: FieldNote): boolean =>
    !columns.includes(name) && notes.some((other) => isColour(other) && other.columns.includes(name));
  return [...notes.filter((note) => !isTaken(note)), ...notes.filter(isTaken)];
}

/** How a file's scalar properties become a cloud's fields: `sources[i]` moves to `parts.fields[i]`. */
export interface Joining {
  layout: Layout;
  sources: readonly Field[];
  parts: Layout;
  /** Whether every property is one whole value, so that the file's byte order can stay. */
  keepsValuesWhole: boolean;
}

/** Joins properties as the notes say, and takes the rest as they are. */
export function joinProperties(properties: readonly Field[], notes: readonly FieldNote[], warn?: Warn): Joining {
  const free = new Map(properties.map((property) => [property.name, property]));
  const joined = new Map<string, { field: Omit<Field, "offset">; columns: Field[] }>();
  for (const note of notes) {
    const columns = [...new Set(note.columns)].flatMap((name) => free.get(name) ?? []);
    const size = columns.reduce((sum, column) => sum + fieldSize(column), 0);
    const isNameFree = !joined.has(note.name) && (!free.has(note.name) || note.columns.includes(note.name));
    if (isNameFree && size === fieldSize(note) && columns.every((column) => canStore(column.datatype, note))) {
      joined.set(note.name, { field: note, columns });
      for (const column of columns) free.delete(column.name);
    } else ignoreNote(`field ${note.name}`, "the properties do not agree with it", warn);
  }
  const groups = [...joined.values(), ...[...free.values()].map((field) => ({ field, columns: [field] }))];
  groups.sort((a, b) => a.columns[0].offset - b.columns[0].offset);
  const sources = groups.flatMap((group) => group.columns);
  return {
    layout: packedLayout(groups.map((group) => group.field)),
    sources,
    parts: packedLayout(sources),
    keepsValuesWhole: groups.every(({ field, columns }) => sizeOf(columns[0].datatype) === sizeOf(field.datatype)),
  };
}
