import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import { encodeText } from "../../src/bytes/text.js";
import { type Cloud, type CloudHeader, pointCount, rowOf } from "../../src/cloud.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import { Datatype } from "../../src/datatype.js";
import { fail } from "../../src/errors.js";
import { type Field, findField, packedLayout } from "../../src/field.js";
import { copyRuns } from "../../src/kernels/copy.js";
import { pack, runBetween } from "../../src/kernels/repack.js";
import type { SharedWork } from "../../src/pool/shared-work.js";
import type { ReportLoss } from "../../src/report.js";
import type { OutputColumnOptions } from "../shared/column-options.js";
import { paddingFor } from "../shared/head-padding.js";
import { BlockPrinter } from "../shared/print-blocks.js";
import { printFarRows, reachesFar } from "./far-rows.js";
import type { TextKind } from "./format.js";
import { AXES, CHANNELS, fieldNames } from "./names.js";
import { ReadBack, reportNewColour } from "./read-back.js";
import { guessTypes } from "./survey.js";
import { type WrittenColumn, writtenColumns } from "./written-columns.js";

const { FLOAT32, UINT8 } = Datatype;

/** Writes a line for each point, with the fewest digits that give each value back. */
export function createTextEncoder(
  kind: TextKind,
  header: CloudHeader,
  report: ReportLoss,
  { outputColumns }: OutputColumnOptions,
  work?: SharedWork,
): CloudEncoder {
  const columns = writtenColumns(kind, header, outputColumns, report);
  const readNames = fieldNames(columns.map(({ name }) => name));
  if (columns.length === 0) fail("field-mismatch", `${kind} needs a column, but the cloud has no fields`);
  const separator = kind === "csv" ? "," : kind === "tsv" ? "\t" : " ";
  const printer = new BlockPrinter(report, work, separator.charCodeAt(0));
  // Open3D, whose format it is, has colours from 0 to 1.
  const isUnitColour = ({ name, source }: WrittenColumn): boolean =>
    kind === "xyzrgb" && CHANNELS.includes(name) && source?.datatype === UINT8;
  const layout = packedLayout(
    columns.map((column) => ({
      name: column.source?.name ?? column.name,
      datatype: isUnitColour(column) ? FLOAT32 : (column.source?.datatype ?? UINT8),
      count: 1,
    })),
  );
  const places = new Map(header.fields.map(({ name }, place) => [name, place]));
  const placeOf = (name: string): number => places.get(name) as number;
  const readBacks = columns.map(() => new ReadBack());
  const names = `${columns.map(({ name }) => name).join(separator)}\n`;
  const hasHeader = !/^(?:xyz|pts)/.test(kind) || (kind === "xyz" && readNames.join() !== AXES.join());
  let hasPoints = false;

  function body(batch: Cloud): Iterable<Uint8Array> {
    const count = pointCount(batch);
    hasPoints ||= count > 0;
    const source = pack(batch);
    const rows = rowOf({ ...source, ...layout }, count, allocate(count * layout.pointStep));
    for (const [i, column] of columns.entries()) {
      if (!column.source) continue;
      const from = {
        ...column.source,
        offset: source.fields[placeOf(column.source.name)].offset + column.source.offset,
      };
      if (isUnitColour(column)) scaleChannel(source, from, rows, layout.fields[i]);
      else copyRuns(source.data, rows.data, [runBetween(source, from, rows, layout.fields[i])], count);
      readBacks[i].add(source, from);
    }
    const axes = layout.fields.filter(({ datatype }, i) => datatype === FLOAT32 && AXES.includes(readNames[i]));
    return reachesFar(rows, axes) ? printFarRows(printer, rows, axes) : printer.printCloud(rows);
  }

  function tail(): Uint8Array[] {
    const types = guessTypes(
      readNames,
      readBacks.map(({ survey }) => survey),
    );
    const isChannel = ({ name }: WrittenColumn): boolean => kind === "xyzrgb" && CHANNELS.includes(name);
    const readsBytes = columns.every(
      (column, i) => !isChannel(column) || isUnitColour(column) || readBacks[i].survey.isByteFraction,
    );
    for (const [i, column] of columns.entries()) {
      const { name, source } = column;
      if (source?.name !== name) continue;
      if (isChannel(column) && readsBytes !== isUnitColour(column)) {
        report({
          kind: "field",
          field: name,
          message: `${name} is read back on a scale from 0 to ${readsBytes ? 255 : 1}`,
        });
      } else readBacks[i].report(header.fields[placeOf(name)], types[i], report);
    }
    const readBack = columns.map(({ name }, i) => {
      const datatype = isChannel(columns[i]) && readsBytes ? UINT8 : types[i];
      return { name, offset: 0, datatype, count: 1 };
    });
    const own = readBack.filter(({ name }, i) => columns[i].source?.name === name || !findField(header.fields, name));
    reportNewColour(header, own, report);
    // With no row to show them, the columns need their names. An empty file would also look like a failed export.
    return hasPoints || hasHeader || (kind === "pts" && columns.length === 3) ? [] : [encodeText(`# ${names}`)];
  }

  const head: CloudEncoder["head"] = (shape, fixedLength) => {
    if (kind === "pts") return encodeText(`${pointCount(shape)}${fixedLength ? paddingFor(pointCount(shape)) : ""}\n`);
    return encodeText(hasHeader ? `${kind === "xyz" ? "# " : ""}${names}` : "");
  };
  return { head, body, tail };
}

function scaleChannel(source: Cloud, from: Field, target: Cloud, to: Field): void {
  const view = dataViewOf(target.data);
  for (let i = 0; i < target.width; i++) {
    view.setFloat32(i * target.pointStep + to.offset, source.data[i * source.pointStep + from.offset] / 255, true);
  }
}
