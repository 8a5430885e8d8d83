import type { Feed, Reading } from "../../src/bytes/feed.js";
import { TextCursor } from "../../src/bytes/text-cursor.js";
import { type Cloud, type CloudHeader, type Extra, headerOf, pointCount, rowOf, type Shape } from "../../src/cloud.js";
import { withDistinctNames } from "../../src/codec/column-names.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import { decodeWith } from "../../src/codec/in-memory.js";
import { isRosName, literalNamesExtra } from "../../src/codec/naming.js";
import type { DecodeOptions, ReaderOptions } from "../../src/codec/options.js";
import { printable } from "../../src/errors.js";
import { type Layout, packedLayout, repeatedName } from "../../src/field.js";
import { type Batches, mapBatches, type Rows, readBinaryRows } from "../../src/kernels/read-rows.js";
import { repack } from "../../src/kernels/repack.js";
import type { SharedWork } from "../../src/pool/shared-work.js";
import type { Warn } from "../../src/report.js";
import { ignoreNote, type Notes, readNotes } from "../shared/notes.js";
import { quickTextReader } from "../shared/scan-blocks.js";
import { checkTrailingBytes, expectEndOfText } from "../shared/trailing.js";
import { findArrays, withArrays } from "./array-lists.js";
import { plyExtra } from "./extras.js";
import { readBinaryListRows, readTextListRows } from "./list-rows.js";
import { type PlyHeader, parsePlyHeader } from "./parse-header.js";
import { findPclShape } from "./pcl-shape.js";
import { isList, type PlyElement } from "./types.js";
import { joinProperties } from "./vertex-columns.js";

/**
 * Reads a PLY file's vertices, under the file's own names. Lists of one length are array fields. Faces, other elements
 * and other lists go into `extras`, from where `encodePly` writes them again. Binary vertices without lists are a view
 * of `bytes`.
 */
export function decodePly(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Cloud {
  return decodeWith(openPly, bytes, options);
}

/** Reads a PLY header, and leaves the elements for `body`. */
export function* openPly(feed: Feed, options: ReaderOptions): Reading<OpenedCloud> {
  const warn = options.onWarning;
  const ply = yield* parsePlyHeader(feed, options);
  const notes = readNotes(ply.comments, warn);
  const vertex = findVertices(ply.elements, warn);
  vertex.properties = withDistinctNames(vertex.properties, warn);
  const stored = packedLayout(vertex.properties.filter((p) => !isList(p)).map((p) => ({ ...p, count: 1 })));
  const { layout, sources, parts, keepsValuesWhole } = joinProperties(stored.fields, notes.fields, warn);
  const rowsAreBigEndian = ply.encoding === "binary_big_endian" && !vertex.properties.some(isList);
  const isBigEndian = rowsAreBigEndian && keepsValuesWhole;

  const shape = notes.shape ?? (yield* findPclShape(feed, ply, vertex.count));
  const lists = vertex.properties.filter(isList);
  const canJoin = lists.length > 0 && repeatedName([...layout.fields, ...lists]) === undefined;
  const arrays = canJoin ? yield* peekAtLists(feed, ply, vertex, stored) : undefined;
  const whole = arrays ? packedLayout([...layout.fields, ...arrays]) : layout;
  const bare: CloudHeader = {
    ...headerOf(whole, shapeOf(vertex, shape, warn)),
    ...notes.metadata,
    isBigEndian,
    isDense: notes.isDense,
  };
  const rowExtras = new Map(ply.elements.map((element, i) => [element, extraOf(element, i, ply.elements, vertex)]));
  if (arrays) {
    const properties = lists.map((list, i) => ({ ...list, length: arrays[i].count }));
    rowExtras.set(vertex, {
      ...plyExtra({ kind: "arrayLists", properties }),
      incidental: lists.map(({ name }) => name),
    });
  }
  const extras = [
    ...headerExtras(ply, stored, notes),
    ...[...rowExtras.values()].filter((extra) => extra !== undefined),
  ];

  function toBatch(element: PlyElement, { count, data, lists: items }: Rows & { lists?: Uint8Array }): Cloud {
    const extra = rowExtras.get(element);
    const pieces = extra && { extras: [{ ...extra, data: items && element === vertex ? items : data }] };
    if (element !== vertex) return { ...rowOf(bare, 0, new Uint8Array(0)), ...pieces };
    const rows = rowOf({ ...bare, pointStep: stored.pointStep, isBigEndian: rowsAreBigEndian }, count, data);
    const scalars = { ...repack(rows, sources, parts, isBigEndian), fields: layout.fields };
    return arrays && items ? withArrays(scalars, items, lists, whole) : { ...scalars, ...pieces };
  }

  function* readBody(): Batches<Cloud> {
    const cursor = ply.encoding === "ascii" ? new TextCursor(feed, ply.lastLine + 1) : undefined;
    for (const element of ply.elements) {
      const rows = readElement(cursor ?? feed, element, element === vertex ? stored : undefined, ply, options.work);
      yield* mapBatches(rows, (batch) => toBatch(element, batch));
    }
    yield* cursor ? expectEndOfText(cursor, "rows", warn) : checkTrailingBytes(feed, vertex.count, warn);
  }

  return { header: extras.length > 0 ? { ...bare, extras } : bare, encoding: ply.encoding, body: readBody() };
}

function* peekAtLists(feed: Feed, ply: PlyHeader, vertex: PlyElement, scalars: Layout): ReturnType<typeof findArrays> {
  const start = feed.position;
  function* vertexRows(): Batches<Rows> {
    const input = ply.encoding === "ascii" ? new TextCursor(feed, ply.lastLine + 1) : feed;
    for (const element of ply.elements.slice(0, ply.elements.indexOf(vertex))) {
      for (const rows of readElement(input, element, undefined, ply)) if (!rows) yield;
    }
    yield* readElement(input, vertex, scalars, ply);
  }
  const arrays = yield* findArrays(vertexRows(), vertex.properties.filter(isList));
  feed.seek(start);
  return arrays;
}

function findVertices(elements: readonly PlyElement[], warn: Warn | undefined): PlyElement {
  const found =
    elements.find((element) => element.name.toLowerCase() === "vertex") ??
    elements.find((element) => ["x", "y"].every((axis) => element.properties.some((p) => p.name === axis)));
  if (!found) warn?.({ code: "ignored", message: "the file has no vertex element, so the cloud is empty" });
  return found ?? { name: "vertex", count: 0, properties: [] };
}

function shapeOf({ count }: PlyElement, shape: Shape | undefined, warn: Warn | undefined): Shape {
  if (shape && pointCount(shape) === count) return shape;
  if (shape) ignoreNote(`shape ${shape.width} ${shape.height}`, `there are ${count} vertices`, warn);
  return { width: count, height: 1 };
}

function extraOf(
  element: PlyElement,
  index: number,
  elements: readonly PlyElement[],
  vertex: PlyElement,
): Extra | undefined {
  if (element !== vertex) {
    return plyExtra({ kind: "element", element, beforeVertices: index < elements.indexOf(vertex) }, `element ${index}`);
  }
  const properties = vertex.properties.filter(isList);
  return properties.length > 0 ? plyExtra({ kind: "vertexLists", properties }) : undefined;
}

function headerExtras({ objectInfo: lines }: PlyHeader, stored: Layout, notes: Notes): Extra[] {
  const noted = new Set(notes.fields.map((note) => note.name));
  const foreign = stored.fields.map((field) => field.name).filter((name) => isRosName(name) && !noted.has(name));
  const names = [...notes.literal, ...foreign];
  return [
    ...(lines.length > 0 ? [plyExtra({ kind: "objectInfo", lines })] : []),
    ...(names.length > 0 ? [literalNamesExtra(names)] : []),
  ];
}

// `scalars` is given for the vertices, whose lists are split off.
function* readElement(
  input: Feed | TextCursor,
  { name, count, properties }: PlyElement,
  scalars: Layout | undefined,
  { encoding }: PlyHeader,
  work?: SharedWork,
): Batches<Rows> {
  const expected = { count, noun: `${printable(name)} row` };
  if (scalars && !properties.some(isList)) {
    if (input instanceof TextCursor) yield* quickTextReader(work)(input, scalars.fields, scalars.pointStep, expected);
    else yield* readBinaryRows(input, scalars.pointStep, expected);
  } else if (properties.length > 0) {
    const split = scalars !== undefined;
    if (input instanceof TextCursor) yield* readTextListRows(input, properties, expected, split);
    else yield* readBinaryListRows(input, properties, expected, encoding === "binary", split);
  }
}
