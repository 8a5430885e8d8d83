import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import { encodeText } from "../../src/bytes/text.js";
import { Datatype, isBigInt, isFloat } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { freeName } from "../../src/field.js";
import type { Warn } from "../../src/report.js";
import { type Attribute, AXES, colourOffset, endOf, POINT_FORMATS } from "./attributes.js";
import type { LasOrigin } from "./extras.js";
import { notedNames } from "./names.js";
import { createRecord, paddedText, payloadOf, type Vlr } from "./vlr.js";

const { INT8, UINT8, INT16, UINT16, INT32, UINT32, INT64, UINT64, FLOAT32, FLOAT64, BOOL } = Datatype;

/** Data types 1 to 10. Those from 11 are pairs of them, and those from 21 triples. 0 is plain bytes. */
const TYPES: readonly Datatype[] = [UINT8, INT8, UINT16, INT16, UINT32, INT32, UINT64, INT64, FLOAT32, FLOAT64];
const DESCRIPTOR_BYTES = 192;
const AT = { type: 2, options: 3, name: 4, scales: 112, offsets: 136, description: 160 };
const [HAS_SCALE, HAS_OFFSET] = [8, 16];
/** The description of a field that we wrote. Its name is read as it stands. */
const OURS = "pointfield";

/** The bytes that a descriptor has for a name. */
export const NAME_BYTES = 32;
/** As many descriptors as one record holds. */
export const MOST_DESCRIPTORS: number = Math.floor(0xffff / DESCRIPTOR_BYTES);

/** An attribute in a record's extra bytes. Bytes that the file does not describe have no descriptor. */
export interface ExtraAttribute extends Attribute {
  descriptor?: Uint8Array;
}

/** Whether a record describes the extra bytes. */
export function isExtraBytesRecord({ user, id }: Vlr): boolean {
  return user === "LASF_Spec" && id === 4;
}

/** The record that holds these descriptors. */
export function extraBytesRecord(descriptors: Uint8Array): Vlr {
  return createRecord("LASF_Spec", 4, descriptors);
}

/** The descriptor of one value. */
export function describe(name: string, datatype: Datatype): Uint8Array {
  const descriptor = allocate(DESCRIPTOR_BYTES);
  descriptor[AT.type] = TYPES.indexOf(datatype === BOOL ? UINT8 : datatype) + 1;
  descriptor.set(encodeText(name), AT.name);
  descriptor.set(encodeText(OURS), AT.description);
  return descriptor;
}

function snakeCase(name: string): string {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").match(/[\p{L}\p{N}]+/gu);
  return words?.join("_").toLowerCase() ?? "unnamed";
}

function isOurs({ descriptor }: ExtraAttribute): boolean {
  return descriptor !== undefined && paddedText(descriptor, AT.description, NAME_BYTES) === OURS;
}

function parseDescriptor(descriptor: Uint8Array, offset: number, warn: Warn | undefined): ExtraAttribute | undefined {
  const [type, options] = [descriptor[AT.type], descriptor[AT.options]];
  const name = paddedText(descriptor, AT.name, NAME_BYTES);
  if (type === 0) return { name, offset, datatype: UINT8, count: options, descriptor };
  if (type > 3 * TYPES.length) return undefined;
  const [datatype, count] = [TYPES[(type - 1) % TYPES.length], Math.ceil(type / TYPES.length)];
  const attribute = { name, offset, datatype, count, descriptor };
  const view = dataViewOf(descriptor);
  const scalings = Array.from({ length: count }, (_, i) => ({
    scale: options & HAS_SCALE ? view.getFloat64(AT.scales + 8 * i, true) : 1,
    offset: options & HAS_OFFSET ? view.getFloat64(AT.offsets + 8 * i, true) : 0,
  }));
  if (scalings.every(({ scale, offset }) => scale === 1 && offset === 0)) return attribute;
  const isUsable = scalings.every(({ scale, offset }) => scale !== 0 && Number.isFinite(scale + offset));
  if (isUsable && !isBigInt(datatype) && !isFloat(datatype)) return { ...attribute, scalings };
  const skipped = `its scale of ${scalings[0].scale} and offset of ${scalings[0].offset}`;
  warn?.({ code: "ignored", message: `${quote(name)} is read as stored, since ${skipped} would not keep its bits` });
  return attribute;
}

function parseExtraBytes({ format, recordLength, records }: LasOrigin, warn: Warn | undefined): ExtraAttribute[] {
  const attributes: ExtraAttribute[] = [];
  let offset = POINT_FORMATS[format].length;
  for (const payload of records.filter(isExtraBytesRecord).map(payloadOf)) {
    for (let at = 0; at + DESCRIPTOR_BYTES <= payload.length && offset < recordLength; at += DESCRIPTOR_BYTES) {
      const attribute = parseDescriptor(payload.subarray(at, at + DESCRIPTOR_BYTES), offset, warn);
      if (!attribute || endOf(attribute) > recordLength) {
        warn?.({ code: "ignored", message: `the description of the bytes from ${offset} on does not fit the records` });
        return [...attributes, undescribed(offset, recordLength)];
      }
      if (attribute.count > 0) attributes.push(attribute);
      offset = endOf(attribute);
    }
  }
  return offset < recordLength ? [...attributes, undescribed(offset, recordLength)] : attributes;
}

function undescribed(offset: number, end: number): ExtraAttribute {
  return { name: "extra_bytes", offset, datatype: UINT8, count: end - offset };
}

/** A file's attributes, each under the name of its field. */
export function attributesOf(origin: LasOrigin, warn?: Warn): { standard: Attribute[]; extra: ExtraAttribute[] } {
  const parsed = parseExtraBytes(origin, warn);
  const taken = new Set(AXES);
  const noted = notedNames(origin.records);
  const claim = <T extends Attribute>(attribute: T, wanted: string): T => {
    const name = freeName(wanted, (candidate) => taken.has(candidate));
    taken.add(name);
    return { ...attribute, name };
  };
  const restore = <T extends Attribute>(attribute: T): T => {
    const name = noted.get(attribute.name) ?? attribute.name;
    return claim({ ...attribute, storedName: attribute.name }, taken.has(name) ? `las_${name}` : name);
  };
  // We put a field here where its values did not fit the standard attribute, so it has the better right to the name.
  const ours = parsed.map((attribute) => (isOurs(attribute) ? restore(attribute) : undefined));
  if (colourOffset(origin.format) !== undefined) taken.add("rgb");
  const standard = POINT_FORMATS[origin.format].attributes.map(restore);
  return { standard, extra: parsed.map((attribute, i) => ours[i] ?? claim(attribute, snakeCase(attribute.name))) };
}
