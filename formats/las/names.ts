import { decodeText, encodeText } from "../../src/bytes/text.js";
import type { Field } from "../../src/field.js";
import { keyOf, spells } from "../../src/meanings.js";
import { readNotes, writeNotes } from "../shared/notes.js";
import { type Attribute, POINT_FORMATS } from "./attributes.js";
import { createRecord, payloadOf, type Vlr } from "./vlr.js";

// A field may be stored under another name: `GpsTime` in the standard attribute, and an `intensity` with fractions
// as `intensity_exact`. A record of header notes gives the names back. It is a stored format, set out in docs/las.md.

const NOTES = { user: "pointfield", id: 1 };

const STANDARD = [...new Set(POINT_FORMATS.flatMap(({ attributes }) => attributes.map(({ name }) => name)))];
/** What laspy and PDAL have beside those. */
const OTHER_KEYS =
  /^(?:[xyz]t?|red|green|blue|bitfields|rawclassification|classificationflags|classflags|returnpointwavelocation)$/;

/** Whether other programs know a standard attribute by this name. laspy refuses extra bytes that repeat one. */
export function isStandardName(name: string): boolean {
  return OTHER_KEYS.test(keyOf(name)) || STANDARD.some((standard) => spells(name, standard));
}

/** Whether a record holds our notes. */
export function isNotesRecord({ user, id }: Vlr): boolean {
  return user === NOTES.user && id === NOTES.id;
}

/** The record of notes for the fields that are stored under other names, if there are any. */
export function notesRecords(pairs: readonly (readonly [Field, Attribute])[]): Vlr[] {
  const fields = pairs.flatMap(([{ name }, { storedName = name, datatype, count }]) =>
    storedName === name ? [] : { name, datatype, count, columns: [storedName] },
  );
  if (fields.length === 0) return [];
  return [createRecord(NOTES.user, NOTES.id, encodeText(`${writeNotes({}, { fields }).join("\n")}\n`))];
}

/** The name of the field that each renamed attribute holds. */
export function notedNames(records: readonly Vlr[]): Map<string, string> {
  const lines = records.filter(isNotesRecord).flatMap((record) => decodeText(payloadOf(record)).split("\n"));
  return new Map(readNotes(lines, undefined).fields.map(({ name, columns }) => [columns[0], name]));
}
