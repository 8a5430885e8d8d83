import { concatBytes } from "../../src/bytes/allocate.js";
import { encodeText } from "../../src/bytes/text.js";
import { findChannels } from "../../src/colour.js";
import { Datatype } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { describeType, type Field, fieldSize, freeName, isColour } from "../../src/field.js";
import type { ReportLoss } from "../../src/report.js";
import { type Attribute, CHANNELS, colourOffset, POINT_FORMATS } from "./attributes.js";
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
import type { Vlr } from "./vlr.js";

/** A field, and the attribute that stores it. */
export type SlotPair = [Field, Attribute];

/** Where each field but the coordinates goes. */
export interface LasPlan {
  format: number;
  recordLength: number;
  pairs: SlotPair[];
  /** The packed colour that the channels are made from, or must agree with. */
  colour?: Field;
  /** Without one, uint8 red, green and blue. They are extra bytes as well, and so come back as they were. */
  channels?: Field[];
  records: Vlr[];
}

/** Each field with every attribute that might store it. */
export function candidatesFor(fields: readonly Field[], origin: LasOrigin | undefined): SlotPair[] {
  const own = origin && attributesOf(origin);
  const attributes = own ? [...own.standard, ...own.extra] : POINT_FORMATS.flatMap((format) => format.attributes);
  return attributes.flatMap((attribute): SlotPair[] => {
    // Other programs call the 16-bit channels red, green and blue.
    const alias = CHANNELS.includes(attribute.name) ? attribute.name.replace("_16", "") : undefined;
    const field =
      fields.find(({ name }) => name === attribute.name) ??
      fields.find(({ name, datatype }) => name === alias && datatype === Datatype.UINT16);
    return field?.count === attribute.count ? [[field, attribute]] : [];
  });
}

/** Lays out the records. `fitting` are the candidates that keep every value. */
export function planRecords(
  fields: readonly Field[],
  fitting: SlotPair[],
  origin: LasOrigin | undefined,
  report: ReportLoss,
): LasPlan {
  const colours = fields.filter(isColour);
  const colour = colours.find(({ name }) => name === "rgb") ?? colours.at(0);
  const channels = colour || origin ? undefined : findChannels(fields)?.slice(0, 3);
  const format = origin?.format ?? bestFormat(fitting, Boolean(colour ?? channels));
  const { length, attributes } = POINT_FORMATS[format];
  const pairs = fitting.filter(([, attribute]) =>
    origin ? attribute.offset < length : attributes.includes(attribute),
  );
  for (const [{ name }, attribute] of pairs) {
    if (name !== attribute.name) report({ kind: "type", field: name, message: `${name} is read back as ${name}_16` });
  }
  const shown = colourOffset(format) === undefined ? undefined : colour;
  // The channels give rgb back. They have no alpha, so rgba is carried as well.
  const rest = fields.filter((field) => !pairs.some(([f]) => f === field) && (field !== shown || field.name !== "rgb"));
  const inherited = fitting.filter(([, attribute]) => origin && attribute.offset >= length);
  const isUnchanged = origin && rest.length === inherited.length && rest.length === attributesOf(origin).extra.length;
  if (isUnchanged) {
    const { recordLength, records } = origin;
    return { format, recordLength, pairs: [...pairs, ...inherited], colour: shown, records };
  }
  const { descriptors, recordLength, added } = layOutExtraBytes(rest, inherited, length, report);
  const records = (origin?.records ?? []).filter((record) => !isExtraBytesRecord(record));
  if (descriptors.length > 0) records.push(extraBytesRecord(concatBytes(descriptors)));
  return { format, recordLength, pairs: [...pairs, ...added], colour: shown, channels, records };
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
  const taken = new Set(fields.map(({ name }) => name));
  let offset = start;
  for (const field of fields) {
    const { name, datatype, count } = field;
    const own: ExtraAttribute | undefined = inherited.find(([f]) => f === field)?.[1];
    if (descriptors.length + (own?.descriptor ? 1 : count) > MOST_DESCRIPTORS) {
      const message = `las has room for ${MOST_DESCRIPTORS} extra values, so field ${quote(name)} is left out`;
      report({ kind: "field", field: name, message });
      continue;
    }
    const attribute = own?.descriptor ? own : field;
    added.push([field, { ...attribute, offset }]);
    offset += fieldSize(attribute);
    if (own?.descriptor) {
      descriptors.push(own.descriptor);
      continue;
    }
    const names = columnNames(field, taken);
    descriptors.push(...names.map((column) => describe(column, datatype)));
    if (names[0] === name && datatype !== Datatype.BOOL) continue;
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
