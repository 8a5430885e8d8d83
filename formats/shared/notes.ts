import { formatFloat64 } from "../../src/bytes/decimal.js";
import { decodeText, encodeText } from "../../src/bytes/text.js";
import type { CloudHeader, CloudMetadata, Pose, Shape } from "../../src/cloud.js";
import type { Encoding } from "../../src/codec/options.js";
import { Datatype, findDatatype, isBigInt, typeNameOf } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { type Field, isColour } from "../../src/field.js";
import { formatPose, isIdentity, parsePose } from "../../src/pose.js";
import type { Warn } from "../../src/report.js";
import { formatStamp, parseStamp } from "../../src/stamp.js";

// Notes are header comments that carry what PCD and PLY have no place for. They are a stored format, set out in
// docs/formats.md: a key may be added, and none may change its meaning.

/** A field that the file stores under other names or types. Its little-endian bytes are those of its columns, in turn. */
export interface FieldNote {
  name: string;
  datatype: Datatype;
  count: number;
  columns: readonly string[];
}

/** What a header's comments say. */
export interface Notes {
  metadata: CloudMetadata;
  isDense: boolean;
  shape?: Shape;
  fields: FieldNote[];
  /** Names that must not be translated between PLY and ROS. */
  literal: string[];
}

/** The notes that only some formats need. */
export interface NotesToWrite {
  shape?: Shape;
  viewpoint?: Pose;
  fields: readonly FieldNote[];
  literal?: readonly string[];
  /** Whether a comment can stand in the header as it is. */
  isPlainComment?: (comment: string) => boolean;
}

/** The first word of every note. Alone, it says nothing and can be padded. */
export const NOTE_MARK = "pointfield";
const CONTINUATION = `${NOTE_MARK} +`;
// A line with any other key is an ordinary comment, and is kept as one.
const IS_NOTE =
  /^pointfield(?: *$| \+| (?:comment|stamp|frame|dense|shape|viewpoint|station|origin|field|literal)(?: |$))/;
// Open3D takes at most 1,024 bytes of a line. No piece ends in a space, which an editor might trim.
const LONGEST_COMMENT = 1000;
const PIECE = /.{0,199}\S/g;

/** The text of each comment line for a cloud: its own comments, then the notes. */
export function writeNotes(header: Partial<CloudHeader>, notes: NotesToWrite): string[] {
  const { shape, viewpoint, fields, literal = [], isPlainComment = () => true } = notes;
  const lines: string[] = [];
  const add = (key: string, ...values: string[]): void => {
    const [first, ...rest] = [key, ...values].join(" ").match(PIECE) ?? [];
    lines.push(`${NOTE_MARK} ${first}`, ...rest.map((piece) => CONTINUATION + piece));
  };
  for (const comment of header.comments ?? []) {
    const isOneLine = !/[^\P{Cc}\t]/u.test(comment) && encodeText(comment).length <= LONGEST_COMMENT;
    if (isOneLine && !IS_NOTE.test(comment) && isPlainComment(comment)) lines.push(comment);
    else add("comment", toWord(comment));
  }
  if (header.stamp !== undefined) add("stamp", formatStamp(header.stamp));
  if (header.frameId !== undefined) add("frame", toWord(header.frameId));
  if (header.isDense) add("dense");
  if (shape && shape.height !== 1) add("shape", `${shape.width} ${shape.height}`);
  const pose = header.isPlaced ? header.viewpoint : viewpoint;
  if (!isIdentity(pose)) add(header.isPlaced ? "station" : "viewpoint", formatPose(pose));
  if (header.localOrigin) add("origin", ...header.localOrigin.map(formatFloat64));
  for (const { name, datatype, count, columns } of fields) {
    add("field", toWord(name), typeNameOf(datatype), String(count), columns.map(toWord).join(" "));
  }
  if (literal.length > 0) add("literal", ...literal.map(toWord));
  return lines;
}

/** Sorts a header's comment lines into notes and the file's own comments. */
export function readNotes(lines: readonly string[], warn: Warn | undefined): Notes {
  const notes: Notes = { metadata: {}, isDense: false, fields: [], literal: [] };
  const comments: string[] = [];
  for (const line of joinContinuations(lines)) {
    if (!IS_NOTE.test(line)) {
      comments.push(line);
      continue;
    }
    const [, key, ...values] = line.trimEnd().split(" ");
    if (key === "comment") comments.push(fromWord(values.join(" ")));
    else if (!applyNote(notes, key, values)) ignoreNote(line, "it cannot be read", warn);
  }
  if (comments.length > 0) notes.metadata.comments = comments;
  return notes;
}

/** Warns of a note that is not followed, as when another program has edited the file and kept its comments. */
export function ignoreNote(note: string, reason: string, warn: Warn | undefined): void {
  warn?.({ code: "ignored", message: `the header's note ${quote(note)} is ignored: ${reason}` });
}

function joinContinuations(lines: readonly string[]): string[] {
  const joined: string[] = [];
  for (const line of lines) {
    const previous = joined.at(-1);
    if (previous?.startsWith(`${NOTE_MARK} `) && line.startsWith(CONTINUATION)) {
      joined[joined.length - 1] += line.slice(CONTINUATION.length);
    } else joined.push(line);
  }
  return joined;
}

// False where the values make no sense.
function applyNote(notes: Notes, key: string | undefined, values: readonly string[]): boolean {
  switch (key) {
    case "stamp": {
      const stamp = parseStamp(values.join(" "));
      if (stamp !== undefined) notes.metadata.stamp = stamp;
      return stamp !== undefined;
    }
    case "frame":
      notes.metadata.frameId = fromWord(values.join(" "));
      return true;
    case "dense":
      notes.isDense = true;
      return true;
    case "shape":
      if (!/^\d{1,15} \d{1,15}$/.test(values.join(" "))) return false;
      notes.shape = { width: Number(values[0]), height: Number(values[1]) };
      return true;
    case "station":
    case "viewpoint": {
      const viewpoint = parsePose(values);
      if (viewpoint) Object.assign(notes.metadata, { viewpoint }, key === "station" && { isPlaced: true });
      return viewpoint !== undefined;
    }
    case "origin": {
      const [x, y, z] = values.map(Number);
      if (values.length !== 3 || !Number.isFinite(x + y + z)) return false;
      notes.metadata.localOrigin = [x, y, z];
      return true;
    }
    case "field": {
      const [name, type, count, ...columns] = values;
      const datatype = findDatatype((info) => info.name === type);
      if (!datatype || !/^[1-9]\d*$/.test(count) || columns.length === 0) return false;
      notes.fields.push({ name: fromWord(name), datatype, count: Number(count), columns: columns.map(fromWord) });
      return true;
    }
    case "literal":
      notes.literal = values.map(fromWord);
      return true;
    default:
      return key === undefined;
  }
}

const EMPTY_WORD = '""';

// Percent-encoding leaves one word of harmless ASCII, whatever the text was.
function toWord(text: string): string {
  const spell = (byte: number): string =>
    /[\w./:-]/.test(String.fromCharCode(byte))
      ? String.fromCharCode(byte)
      : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return Array.from(encodeText(text), spell).join("") || EMPTY_WORD;
}

function fromWord(word: string): string {
  if (word === EMPTY_WORD) return "";
  return word.replace(/(?:%[0-9A-F]{2})+/gi, (run) =>
    decodeText(Uint8Array.from(run.slice(1).split("%"), (hex) => Number.parseInt(hex, 16))),
  );
}

/** Whether a column of this datatype is one that we would store the field in: its own, or unsigned for raw bits. */
export function canStore(column: Datatype, field: FieldNote): boolean {
  const isBits = isColour(field) || isBigInt(field.datatype) || field.datatype === Datatype.BOOL;
  return column === field.datatype || (isBits && typeNameOf(column).startsWith("uint"));
}

/** The datatype of a field's column. Few readers know bool, and text cannot hold a colour that is a NaN. */
export function storedType(field: Field, encoding: Encoding): Datatype {
  if (field.datatype === Datatype.BOOL) return Datatype.UINT8;
  return encoding === "ascii" && isColour(field) && field.datatype === Datatype.FLOAT32
    ? Datatype.UINT32
    : field.datatype;
}
