import { encodeText } from "../../src/bytes/text.js";
import { type CloudHeader, pointCount, type Shape } from "../../src/cloud.js";
import { asWord } from "../../src/codec/column-names.js";
import { isPlyName, literalNames } from "../../src/codec/naming.js";
import type { Encoding } from "../../src/codec/options.js";
import type { Field } from "../../src/field.js";
import { paddingFor } from "../shared/head-padding.js";
import { NOTE_MARK, writeNotes } from "../shared/notes.js";
import { plyExtras } from "./extras.js";
import { type PlyElement, type Property, plyTypeOf } from "./types.js";
import { notesFor } from "./vertex-columns.js";

/** The header of a PLY file in which the i-th field is stored as `parts[i]`. */
export function printPlyHeader(
  header: CloudHeader,
  parts: readonly Field[][],
  encoding: Encoding,
  shape: Shape,
  fixedLength: boolean,
): Uint8Array {
  const notes = writeNotes(header, {
    shape,
    viewpoint: header.viewpoint,
    fields: notesFor(header.fields, parts),
    literal: literalNames(header).filter(isPlyName),
  });
  if (fixedLength) notes.push(NOTE_MARK + paddingFor(pointCount(shape)));
  const lists = plyExtras(header, "vertexLists").flatMap((extra) => extra.info.properties);
  const others = plyExtras(header, "element").map((extra) => extra.info);
  const elements = [
    ...others.filter((other) => other.beforeVertices).map((other) => other.element),
    { name: "vertex", count: pointCount(shape), properties: [...parts.flat(), ...lists] },
    ...others.filter((other) => !other.beforeVertices).map((other) => other.element),
  ];
  const lines = [
    "ply",
    `format ${encoding === "binary" ? "binary_little_endian" : encoding} 1.0`,
    ...notes.map((note) => `comment ${note}`),
    ...plyExtras(header, "objectInfo").flatMap((extra) => extra.info.lines.map((line) => `obj_info ${line}`)),
    ...elements.flatMap(declareElement),
    "end_header",
  ];
  return encodeText(`${lines.join("\n")}\n`);
}

function declareElement({ name, count, properties }: PlyElement): string[] {
  return [`element ${asWord(name)} ${count}`, ...properties.map(declareProperty)];
}

function declareProperty({ name, datatype, lengthType }: Property): string {
  return `property ${lengthType ? `list ${plyTypeOf(lengthType)} ` : ""}${plyTypeOf(datatype)} ${asWord(name)}`;
}
