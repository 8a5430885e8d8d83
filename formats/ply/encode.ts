import { dataViewOf } from "../../src/bytes/allocate.js";
import { ByteWriter } from "../../src/bytes/byte-writer.js";
import { type Cloud, type CloudHeader, pointCount, rowOf } from "../../src/cloud.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import { encodeWith } from "../../src/codec/in-memory.js";
import type { JobContext } from "../../src/codec/job-context.js";
import type { EncodeOptions, Encoding } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import type { Field } from "../../src/field.js";
import { pack } from "../../src/kernels/repack.js";
import type { TextPrinter } from "../../src/kernels/write-rows.js";
import type { SharedWork } from "../../src/pool/shared-work.js";
import type { ReportLoss } from "../../src/report.js";
import { BlockPrinter } from "../shared/print-blocks.js";
import { formerLists, withLists } from "./array-lists.js";
import { plyExtras } from "./extras.js";
import { copying, type Visit, walkRow } from "./list-rows.js";
import { printPlyHeader } from "./print-header.js";
import type { PlyEncoding, Property } from "./types.js";
import { PLY_TRAITS } from "./types.js";
import { splitFields } from "./vertex-columns.js";

/**
 * Writes a PLY file. Colours and normals get PLY's names. What PLY has no place for (shape, stamp, frame,
 * viewpoint, arrays, 64-bit integers) is described in header comments, from which `decodePly` restores it.
 */
export function encodePly(cloud: Cloud, options: EncodeOptions<PlyEncoding> = {}): Uint8Array<ArrayBuffer> {
  return encodeWith(PLY_TRAITS, createPlyEncoder, cloud, options);
}

/** Writes a PLY file a batch at a time. Batches bring the rows of other elements in the order of the file. */
export function createPlyEncoder(
  header: CloudHeader,
  encoding: Encoding,
  report: ReportLoss,
  _own?: object,
  job?: JobContext,
): CloudEncoder {
  const lists = formerLists(header);
  if (lists.length === 0) return createRowEncoder(header, encoding, report, job?.work);
  const { head, body } = createRowEncoder(withLists(rowOf(header, 0, new Uint8Array(0)), lists), encoding, report);
  return { head, body: (batch) => body(withLists(batch, lists)) };
}

function createRowEncoder(
  header: CloudHeader,
  encoding: Encoding,
  report: ReportLoss,
  work?: SharedWork,
): CloudEncoder {
  const lists = plyExtras(header, "vertexLists").flatMap((extra) => extra.info.properties);
  const listNames = lists.map((list) => list.name);
  const parts = splitFields(header, listNames, encoding);
  const printer = encoding === "ascii" ? new BlockPrinter(report, work) : undefined;
  const bigEndian = encoding === "binary_big_endian";

  function writeRows(rows: Uint8Array, properties: readonly Property[], scalars?: Cloud): Iterable<Uint8Array> {
    if (printer) return printListRows(printer, rows, properties, scalars);
    return bigEndian || scalars ? [copyListRows(rows, properties, bigEndian, scalars)] : [rows];
  }

  function* writeElements(batch: Cloud, beforeVertices: boolean): Generator<Uint8Array> {
    for (const { info, data } of plyExtras(batch, "element")) {
      if (info.beforeVertices === beforeVertices) yield* writeRows(data, info.element.properties);
    }
  }

  function* body(batch: Cloud): Generator<Uint8Array> {
    yield* writeElements(batch, true);
    const scalars = toProperties(batch, parts, bigEndian);
    const [ownLists] = plyExtras(batch, "vertexLists");
    if (ownLists) yield* writeRows(ownLists.data, lists, scalars);
    else yield* printer ? printer.printCloud(scalars) : [scalars.data];
    yield* writeElements(batch, false);
  }

  return { head: (shape, fixedLength) => printPlyHeader(header, parts, encoding, shape, fixedLength), body };
}

function toProperties(batch: Cloud, parts: readonly Field[][], bigEndian: boolean): Cloud {
  const source = batch.isBigEndian ? pack(batch) : batch;
  // Each keeps its field's name, for a loss to give.
  const properties = source.fields.flatMap(({ name, offset }, i) =>
    parts[i].map((p) => ({ ...p, name, offset: offset + p.offset })),
  );
  return pack(source, properties, bigEndian);
}

function checkRowCount(rows: number, scalars: Cloud | undefined): void {
  if (!scalars || rows === pointCount(scalars)) return;
  fail("bad-layout", `the cloud has ${pointCount(scalars)} points, but its extras hold PLY lists for another number`);
}

// With `scalars`, each row is one of its points, followed by that point's lists.
function copyListRows(rows: Uint8Array, properties: readonly Property[], swap: boolean, scalars?: Cloud): Uint8Array {
  const view = dataViewOf(rows);
  const writer = new ByteWriter(rows.length + (scalars?.data.length ?? 0));
  const copy = copying(view, swap, () => writer);
  let row = 0;
  for (let at = 0; at < rows.length; row++) {
    if (scalars) writer.bytes(scalars.data.subarray(row * scalars.pointStep, (row + 1) * scalars.pointStep));
    at = walkRow(view, at, properties, true, copy);
  }
  checkRowCount(row, scalars);
  return writer.finish();
}

function* printListRows(
  printer: TextPrinter,
  rows: Uint8Array,
  properties: readonly Property[],
  scalars?: Cloud,
): Generator<Uint8Array> {
  const view = dataViewOf(rows);
  const points = dataViewOf(scalars?.data ?? rows);
  const print: Visit = ({ name }, datatype, offset, count) =>
    printer.printField(view, 0, { name, offset, datatype, count });
  let row = 0;
  for (let at = 0; at < rows.length; row++) {
    if (scalars && row < pointCount(scalars)) printer.printFields(points, row * scalars.pointStep, scalars.fields);
    at = walkRow(view, at, properties, true, print);
    printer.endRow();
    if (printer.isFull) yield printer.flush();
  }
  checkRowCount(row, scalars);
  yield printer.flush();
}
