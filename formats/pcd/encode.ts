import { ByteWriter } from "../../src/bytes/byte-writer.js";
import { encodeText } from "../../src/bytes/text.js";
import { type Cloud, type CloudHeader, pointCount, type Shape } from "../../src/cloud.js";
import { ColumnNames } from "../../src/codec/column-names.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import { encodeWith } from "../../src/codec/in-memory.js";
import type { JobContext } from "../../src/codec/job-context.js";
import type { EncodeOptions, Encoding } from "../../src/codec/options.js";
import { sizeOf } from "../../src/datatype.js";
import { fail } from "../../src/errors.js";
import { type Layout, packedLayout } from "../../src/field.js";
import { pack, rowsToColumns } from "../../src/kernels/repack.js";
import { formatPose } from "../../src/pose.js";
import type { ReportLoss } from "../../src/report.js";
import { compressLzf } from "../shared/compression/lzf.js";
import { paddingFor } from "../shared/head-padding.js";
import { storedType, writeNotes } from "../shared/notes.js";
import { BlockPrinter } from "../shared/print-blocks.js";
import { BANNER } from "./parse-header.js";
import { PCD_TRAITS, type PcdEncoding, pcdLetterOf } from "./types.js";

/** Writes a PCD file without padding. The stamp and frame go into header comments, which `decodePcd` reads. */
export function encodePcd(cloud: Cloud, options: EncodeOptions<PcdEncoding> = {}): Uint8Array<ArrayBuffer> {
  return encodeWith(PCD_TRAITS, createPcdEncoder, cloud, options);
}

/** Writes a PCD file a batch at a time. */
export function createPcdEncoder(
  header: CloudHeader,
  encoding: Encoding,
  report: ReportLoss,
  _own?: object,
  job?: JobContext,
): CloudEncoder {
  const names = new ColumnNames(header.fields.map((field) => field.name));
  const stored = packedLayout(
    header.fields.map((field) => ({ ...field, name: names.own(field.name), datatype: storedType(field, encoding) })),
  );
  const head: CloudEncoder["head"] = (shape, fixedLength) => printHeader(header, stored, encoding, shape, fixedLength);
  if (encoding === "binary") return { head, body: (batch) => [pack(batch).data] };
  if (encoding === "ascii") {
    const printer = new BlockPrinter(report, job?.work);
    // A loss names the cloud's field, not the file's column.
    const fields = stored.fields.map((field, i) => ({ ...field, name: header.fields[i].name }));
    return { head, body: (batch) => printer.printCloud({ ...pack(batch), fields }) };
  }
  // Compressed data goes field by field, so nothing can be written before the last point has come.
  checkCompressible(pointCount(header) * stored.pointStep);
  const batches: Cloud[] = [];
  const body = (batch: Cloud): Uint8Array[] => {
    batches.push(pack(batch));
    return [];
  };
  return { head, body, tail: () => compress(batches, stored) };
}

function printHeader(
  header: CloudHeader,
  { fields }: Layout,
  encoding: Encoding,
  shape: Shape,
  fixedLength: boolean,
): Uint8Array {
  const notes = writeNotes(header, {
    fields: header.fields
      .map((field, i) => ({ ...field, columns: [fields[i].name] }))
      .filter((field, i) => field.name !== fields[i].name || field.datatype !== fields[i].datatype),
    isPlainComment: (comment) => !BANNER.test(comment),
  });
  const padding = fixedLength ? paddingFor(shape.width) + paddingFor(pointCount(shape)) : "";
  const lines = [
    `# .PCD v0.7 - Point Cloud Data file format${padding}`,
    ...notes.map((note) => `# ${note}`),
    "VERSION 0.7",
    ["FIELDS", ...fields.map((field) => field.name)].join(" "),
    ["SIZE", ...fields.map((field) => sizeOf(field.datatype))].join(" "),
    ["TYPE", ...fields.map((field) => pcdLetterOf(field.datatype))].join(" "),
    ["COUNT", ...fields.map((field) => field.count)].join(" "),
    `WIDTH ${shape.width}`,
    `HEIGHT ${shape.height}`,
    `VIEWPOINT ${formatPose(header.isPlaced ? undefined : header.viewpoint)}`,
    `POINTS ${pointCount(shape)}`,
    `DATA ${encoding}`,
  ];
  return encodeText(`${lines.join("\n")}\n`);
}

function checkCompressible(size: number): void {
  if (size >= 2 ** 32) fail("limit", `binary_compressed holds less than 4 GiB, not ${size} bytes; write binary`);
}

function compress(batches: readonly Cloud[], layout: Layout): Uint8Array[] {
  const points = batches.reduce((sum, batch) => sum + pointCount(batch), 0);
  const size = points * layout.pointStep;
  checkCompressible(size);
  const compressed = compressLzf(rowsToColumns(batches, layout, points));
  return [new ByteWriter(8).uint32(compressed.length).uint32(size).finish(), compressed];
}
