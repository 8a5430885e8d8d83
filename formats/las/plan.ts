import { concatBytes } from "../../src/bytes/allocate.js";
import { encodeText } from "../../src/bytes/text.js";
import { Datatype } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { describeType, type Field, fieldSize, findField, freeName, isColour } from "../../src/field.js";
import { keyOf } from "../../src/meanings.js";
import type { ReportLoss } from "../../src/report.js";
import { CHANNELS, colourOffset, POINT_FORMATS } from "./attributes.js";
import {
  attributesOf,
  describe,
  type ExtraAttribute,
  extraBytesRecord,
  isExtraBytesRecord,
  MOST_DESCRIPTORS,
  NAME_BYTES,
} from "./extra-bytes.js";
import type { LasOrigin } from "./extras.js";
import { isNotesRecord, isStandardName, notesRecords } from "./names.js";
import type { Fill, SlotPair } from "./slots.js";
import { isHeldBy, type SlotSurvey, standardName } from "./slots.js";
import type { Vlr } from "./vlr.js";

/** Where each field but the coordinates goes. */
export interface LasPlan {
  format: number;
  recordLength: number;
  pairs: SlotPair[];
  /** The packed colour that the channels are made from, or must agree with. */
  colour?: Field;
  fills: Fill[];
  records: Vlr[];
}

/** Lays out the records, from a survey of all points or of the first ones. */
export function planRecords(
  fields: readonly Field[],
  survey: SlotSurvey,
  isWhole: boolean,
  origin: LasOrigin | undefined,
  report: ReportLoss,
): LasPlan {
  const fitting = survey.fitting(isWhole);
  const colours = fields.filter(isColour);
  const colour = colours.find(({ name }) => name === "rgb") ?? colours.at(0);
  const format = origin?.format ?? bestFormat(fitting, colour !== undefined || survey.hasChannels);
  const { length, attributes } = POINT_FORMATS[format];
  const pairs = fitting.filter(([, attribute]) =>
    origin ? attribute.offset < length : attributes.includes(attribute),
  );
  const unpaired = attributes.filter(({ name }) => !pairs.some(([, paired]) => standardName(paired) === name));
  const fills = unpaired.flatMap((attribute) => survey.fillFor(attribute) ?? []);
  const held = pairs.filter(isHeldBy);
  const shown = colourOffset(format) === undefined ? undefined : colour;
  // The channels give rgb back. They have no alpha, so rgba is carried as well.
  const rest = fields.filter((field) => !held.some(([f]) => f === field) && (field !== shown || field.name !== "rgb"));
  // Our files of format version 1 may have extra bytes under a standard name.
  const inherited = fitting.filter(
    ([, { offset, storedName }]) => origin && offset >= length && !(storedName && isStandardName(storedName)),
  );
  const isUnchanged = origin && rest.length === inherited.length && rest.length === attributesOf(origin).extra.length;
  const extra = isUnchanged
    ? { recordLength: origin.recordLength, added: inherited, descriptors: [] }
    : layOutExtraBytes(rest, inherited, length, report);
  const records = [
    ...(origin?.records ?? []).filter(
      (record) => !isNotesRecord(record) && (isUnchanged || !isExtraBytesRecord(record)),
    ),
    ...(extra.descriptors.length > 0 ? [extraBytesRecord(concatBytes(extra.descriptors))] : []),
    ...notesRecords([...held.flatMap((pair) => toNote(pair, fields, report)), ...extra.added]),
  ];
  return { format, recordLength: extra.recordLength, pairs: [...pairs, ...extra.added], colour: shown, fills, records };
}

// No note is needed for the name that an attribute gets beside its exact values. A colour's channels get none either:
// they are always read as `red_16` and so on, beside `rgb`.
function toNote([field, attribute]: SlotPair, fields: readonly Field[], report: ReportLoss): SlotPair[] {
  const storedName = standardName(attribute);
  if (field.name === `las_${storedName}` && findField(fields, storedName)) return [];
  if (!CHANNELS.includes(storedName)) return [[field, { ...attribute, storedName }]];
  const { name } = field;
  if (name !== attribute.name) report({ kind: "type", field: name, message: `${name} is read back as ${storedName}` });
  return [];
}

/** The first of the point formats that hold the most fields: more programs read the earlier ones. */
function bestFormat(fitting: readonly SlotPair[], hasColour: boolean): number {
  const scores = POINT_FORMATS.map(({ attributes }, format) => {
    if (hasColour && colourOffset(format) === undefined) return -1;
    return fitting.filter(([, attribute]) => attributes.includes(attribute)).length;
  });
  return scores.indexOf(Math.max(...scores));
}

function layOutExtraBytes(
  fields: readonly Field[],
  inherited: readonly SlotPair[],
  start: number,
  report: ReportLoss,
): { descriptors: Uint8Array[]; recordLength: number; added: SlotPair[] } {
  const descriptors: Uint8Array[] = [];
  const added: SlotPair[] = [];
  const taken = new Set([...fields.map(({ name }) => name), ...inherited.map(([, kept]) => standardName(kept))]);
  let offset = start;
  for (const field of fields) {
    const { name, datatype, count } = field;
    const own: ExtraAttribute | undefined = inherited.find(([f]) => f === field)?.[1];
    if (descriptors.length + (own?.descriptor ? 1 : count) > MOST_DESCRIPTORS) {
      const message = `las has room for ${MOST_DESCRIPTORS} extra values, so field ${quote(name)} is left out`;
      report({ kind: "field", field: name, message });
      continue;
    }
    const storedName = !own?.descriptor && count === 1 && isStandardName(name) ? exactName(name, taken) : undefined;
    const attribute = own?.descriptor ? own : { ...field, storedName };
    added.push([field, { ...attribute, offset }]);
    offset += fieldSize(attribute);
    if (own?.descriptor) {
      descriptors.push(own.descriptor);
      continue;
    }
    const names = storedName ? [storedName] : columnNames(field, taken);
    descriptors.push(...names.map((column) => describe(column, datatype)));
    if ((storedName || names[0] === name) && datatype !== Datatype.BOOL) continue;
    const stored = `${count > 1 ? `${count} values from ` : ""}${quote(names[0])}`;
    const type = datatype === Datatype.BOOL ? " of uint8" : "";
    report({
      kind: "type",
      field: name,
      message: `las stores ${quote(name)} (${describeType(field)}) as ${stored}${type}`,
    });
  }
  return { descriptors, recordLength: offset, added };
}

function exactName(name: string, taken: Set<string>): string {
  const free = freeName(`${keyOf(name)}_exact`, (candidate) => taken.has(candidate));
  taken.add(free);
  return free;
}

// Room for "_340_999".
const SUFFIX_BYTES = 8;

function columnNames({ name, count }: Field, taken: Set<string>): string[] {
  const letters = [...name.replaceAll("\0", "_")].slice(0, NAME_BYTES + 1);
  const size = (): number => encodeText(letters.join("")).length;
  if (count === 1 && letters.join("") === name && size() <= NAME_BYTES) return [name];
  while (size() > NAME_BYTES - SUFFIX_BYTES) letters.pop();
  return Array.from({ length: count }, (_, i) => {
    const column = freeName(letters.join("") + (count > 1 ? `_${i}` : ""), (candidate) => taken.has(candidate));
    taken.add(column);
    return column;
  });
}
