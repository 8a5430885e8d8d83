import type { CloudHeader } from "../../src/cloud.js";
import { checkColumnCount } from "../../src/codec/column-names.js";
import { literalNames, PLY_NORMALS } from "../../src/codec/naming.js";
import { channelsOf, findChannels } from "../../src/colour.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import { fail, printable, quote } from "../../src/errors.js";
import { type Field, findField, freeName, isColour, requireField, valueType } from "../../src/field.js";
import { findMeaning, normalFields } from "../../src/meanings.js";
import type { ReportLoss } from "../../src/report.js";
import { parseColumnList } from "../shared/column-list.js";
import type { TextKind } from "./format.js";
import { AXES, CHANNELS, fieldNames, NORMALS } from "./names.js";
import { isNumber } from "./numbers.js";

/** One column of a file, and the value of a point that it holds. */
export interface WrittenColumn {
  name: string;
  /** Named after its field, with an offset into the field. Without one, the column is 0. */
  source?: Field;
}

/** The columns that a kind of file has for a cloud. Fields that will not come back as themselves are reported. */
export function writtenColumns(
  kind: TextKind,
  header: CloudHeader,
  chosen: readonly string[] | undefined,
  report: ReportLoss,
): WrittenColumn[] {
  const { fields } = header;
  const hasOwnOrder = kind === "csv" || kind === "tsv";
  checkColumnCount(
    fields.reduce((sum, field) => sum + field.count, 0),
    "text",
  );
  const axes = hasOwnOrder ? [] : AXES.map((axis) => requireField(fields, axis));
  const isFixed = kind === "xyzn" || kind === "xyzrgb" || kind === "pts";
  const hasOwnChannels = isFixed
    ? findChannels(fields)
    : [...CHANNELS, "alpha"].some((name) => findField(fields, name));
  const colour = hasOwnChannels ? undefined : fields.find(isColour);
  const all = [...axes, ...fields.filter((field) => !axes.includes(field))].flatMap((field) =>
    split(field, field === colour),
  );
  if (!hasOwnOrder) {
    for (const [i, axis] of axes.entries()) all[i] = { name: AXES[i], source: requireScalar(axis) };
  }
  const columns = isFixed
    ? fixedColumns(kind, fields, all, colour)
    : withSafeNames(chosen ? chosenColumns(chosen, all) : all, hasOwnOrder);

  const names = fieldNames(columns.map(({ name }) => name));
  const literal = literalNames(header);
  const namesByField = new Map<string | undefined, string[]>(fields.map(({ name }) => [name, []]));
  for (const [i, { source }] of columns.entries()) namesByField.get(source?.name)?.push(names[i]);
  for (const field of fields) {
    const own = namesByField.get(field.name) ?? [];
    const lose = (kind: "field" | "type", message: string): void => report({ kind, field: field.name, message });
    const what = `field ${quote(field.name)}`;
    if (own.length === 0) lose("field", `${chosen ? "the chosen columns have" : `${kind} has`} no place for ${what}`);
    else if (own.length > 1)
      lose("field", `${what} becomes ${own.length} columns, ${quote(own[0])} to ${quote(own[own.length - 1])}`);
    else if (own[0] !== field.name) lose("field", `${what} is read back as ${quote(own[0])}`);
    else if (literal.includes(field.name) && NORMALS.includes(field.name))
      lose("type", `${what} is read back as part of a normal`);
  }
  for (const { name } of columns.filter(({ source }) => !source)) {
    report({ kind: "field", field: name, message: `${kind} needs ${name}, which the cloud lacks; it is written as 0` });
  }
  return columns;
}

function requireScalar(field: Field): Field {
  if (field.count > 1) fail("field-mismatch", `field ${quote(field.name)} is an array, not a coordinate`);
  return { ...field, offset: 0 };
}

function split(field: Field, asChannels: boolean): WrittenColumn[] {
  const { name, count } = field;
  if (asChannels) {
    const channels = channelsOf({ ...field, offset: 0 }).slice(0, name.length);
    return channels.map((channel) => ({ name: channel.name, source: { ...channel, name } }));
  }
  const datatype = valueType(field);
  return Array.from({ length: count }, (_, i) => ({
    name: count > 1 ? `${name}_${i}` : name,
    source: { name, offset: i * sizeOf(datatype), datatype, count: 1 },
  }));
}

function chosenColumns(entries: readonly string[], all: readonly WrittenColumn[]): WrittenColumn[] {
  return parseColumnList(entries, "outputColumns").map(({ name, datatype }) => {
    if (datatype) fail("bad-argument", `\`outputColumns\` gives ${quote(name)} a type, but text stores none`);
    const found =
      all.find((column) => column.name === name) ??
      all.find((column) => PLY_NORMALS.get(column.name) === name) ??
      fail(
        "field-mismatch",
        `there is no column ${quote(name)}; the cloud gives ${printable(all.map((c) => c.name).join(", "))}`,
      );
    return { ...found, name };
  });
}

function fixedColumns(
  kind: TextKind,
  fields: readonly Field[],
  all: readonly WrittenColumn[],
  packed: Field | undefined,
): WrittenColumn[] {
  const [normal = []] = normalFields(fields);
  const meant: Record<string, Field | undefined> = {
    ...Object.fromEntries(NORMALS.map((name, i) => [name, normal.at(i)])),
    intensity: findMeaning(fields, "intensity"),
  };
  const find = (name: string): WrittenColumn => {
    const named = all.filter((column) => (PLY_NORMALS.get(column.name) ?? column.name) === name);
    const found =
      named.find(({ source }) => source?.name === packed?.name) ??
      named.at(0) ??
      all.find((column) => column.name === meant[name]?.name);
    return { name, source: found?.source };
  };
  const colour = CHANNELS.map(find);
  if (kind !== "pts") return [...AXES.map(find), ...(kind === "xyzn" ? NORMALS.map(find) : colour)];
  const hasColour = colour.every(({ source }) => source?.datatype === Datatype.UINT8);
  return [...[...AXES, "intensity"].map(find).filter(({ source }) => source), ...(hasColour ? colour : [])];
}

// A name must not split its line, read as a number or a comment, or start a spreadsheet's formula.
function withSafeNames(columns: readonly WrittenColumn[], allowsSpaces: boolean): WrittenColumn[] {
  const taken = new Set<string>();
  const unsafe = allowsSpaces && columns.length > 1 ? /[\p{C},;|"]|[^\S ]|^ | $| (?!\p{L})/gu : /[\p{C},;|"\s]/gu;
  return columns.map((column) => {
    const word = column.name.replace(unsafe, "_");
    const safe =
      /^(?:$|[=+\-@#%/([＝＋－＠]|(?:columns|fields|format)\s*[:=])/i.test(word) || isNumber(word) ? `_${word}` : word;
    const name = freeName(safe, (candidate) => taken.has(candidate));
    taken.add(name);
    return { ...column, name };
  });
}
