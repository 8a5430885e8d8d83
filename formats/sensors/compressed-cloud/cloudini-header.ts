import type { ByteReader } from "../../../src/bytes/byte-reader.js";
import { decodeText } from "../../../src/bytes/text.js";
import { Datatype } from "../../../src/datatype.js";
import { fail, quote } from "../../../src/errors.js";
import type { Field } from "../../../src/field.js";
import { checkLimit, type Limits } from "../../../src/limits.js";
import { layoutProblems } from "../../../src/validate.js";

// In the order of their numbers.
const ENCODINGS = ["NONE", "LOSSY", "LOSSLESS"] as const;
const COMPRESSIONS = ["NONE", "LZ4", "ZSTD"] as const;

const MAGIC_BYTES = "CLOUDINI_V".length;
const OLDEST = 2;
const NEWEST = 5;

/** A field of one value. Under `LOSSY`, a float with a `resolution` is stored as a multiple of it. */
export interface CloudiniField extends Field {
  resolution: number | undefined;
}

/** What Cloudini's data says of itself. */
export interface CloudiniHeader {
  version: number;
  width: number;
  height: number;
  pointStep: number;
  encoding: (typeof ENCODINGS)[number];
  compression: (typeof COMPRESSIONS)[number];
  fields: CloudiniField[];
}

/** Reads the header, in either of its forms. */
export function readCloudiniHeader(reader: ByteReader, limits: Limits | undefined): CloudiniHeader {
  reader.skip(MAGIC_BYTES, "Cloudini's signature");
  const digits = decodeText(reader.bytes(2, "Cloudini's version"));
  if (!/^\d\d$/.test(digits)) fail("bad-header", `Cloudini's version is ${quote(digits)}, not two digits`);
  const version = Number(digits);
  if (version < OLDEST || version > NEWEST) {
    const problem = `the cloud is in version ${version} of Cloudini, and only ${OLDEST} to ${NEWEST} can be read`;
    fail("unsupported", `${problem}; \`exclude\` leaves a topic out`);
  }
  // A binary width may start with the byte of a newline too.
  const isText = /^\n[a-z_]{4}/.test(decodeText(reader.whole.subarray(reader.at, reader.at + 5)));
  const header = { version, ...(isText ? readText(reader, limits) : readBinary(reader)) };
  checkLimit("maxFields", header.fields.length, "the number of fields", limits);
  for (const field of header.fields) {
    // One at a time, since padding may repeat its name.
    const [problem] = layoutProblems({ fields: [field], pointStep: header.pointStep });
    if (problem) fail("bad-layout", `in Cloudini's header, ${problem}`);
  }
  return header;
}

// It looks like YAML, but names are never quoted, so a YAML parser would misread one such as `null` or `a: b`.
function readText(reader: ByteReader, limits: Limits | undefined): Omit<CloudiniHeader, "version"> {
  const length = reader.whole.indexOf(0, reader.at) - reader.at;
  if (length < 0) fail("truncated", `the data ends at byte ${reader.whole.length}, inside Cloudini's header`);
  checkLimit("maxHeaderBytes", length, "the length of Cloudini's header", limits);
  const top = new Map<string, string>();
  const items: Map<string, string>[] = [];
  for (const line of decodeText(reader.bytes(length + 1, "Cloudini's header"), 0, length).split("\n")) {
    const [, indent, dash, key, value] = /^( *)(- )?(\w+): ?(.*)$/s.exec(line) ?? [];
    if (dash) items.push(new Map());
    if (key) (indent || dash ? items.at(-1) : top)?.set(key, value);
  }
  const whole = (text: string): number | undefined => (/^\d{1,10}$/.test(text) ? Number(text) : undefined);
  return {
    width: entryOf(top, "width", whole),
    height: entryOf(top, "height", whole),
    pointStep: entryOf(top, "point_step", whole),
    encoding: entryOf(top, "encoding_opt", (text) => ENCODINGS.find((name) => name === text)),
    compression: entryOf(top, "compression_opt", (text) => COMPRESSIONS.find((name) => name === text)),
    fields: items.map((item) => ({
      name: entryOf(item, "name", (text) => text),
      offset: entryOf(item, "offset", whole),
      datatype: entryOf(item, "type", (text) => Object.entries(Datatype).find(([name]) => name === text)?.[1]),
      count: 1,
      resolution: item.get("resolution") === "null" ? undefined : entryOf(item, "resolution", positiveFloat),
    })),
  };
}

function entryOf<T>(values: ReadonlyMap<string, string>, key: string, parse: (text: string) => T | undefined): T {
  const text = values.get(key) ?? fail("bad-header", `Cloudini's header lacks a ${key}`);
  return parse(text) ?? fail("bad-header", `Cloudini's header has ${quote(text)} for ${key}`);
}

function positiveFloat(text: string): number | undefined {
  const value = Math.fround(Number(text));
  return value > 0 && value < Infinity ? value : undefined;
}

function readBinary(reader: ByteReader): Omit<CloudiniHeader, "version"> {
  const what = "Cloudini's header";
  function choice<T>(names: readonly T[], key: string): T {
    const number = reader.uint8(what);
    return names[number] ?? fail("bad-header", `${what} has ${number} for ${key}`);
  }
  return {
    width: reader.uint32(what),
    height: reader.uint32(what),
    pointStep: reader.uint32(what),
    encoding: choice(ENCODINGS, "encoding_opt"),
    compression: choice(COMPRESSIONS, "compression_opt"),
    fields: Array.from({ length: reader.uint16(what) }, () => {
      const name = decodeText(reader.bytes(reader.uint16(what), what));
      const [offset, datatype] = [reader.uint32(what), reader.uint8(what) as Datatype];
      const resolution = reader.view.getFloat32(reader.skip(4, what), true);
      return { name, offset, datatype, count: 1, resolution: resolution > 0 ? resolution : undefined };
    }),
  };
}
