import { type Cloud, type CloudHeader, pointCount } from "../../src/cloud.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import { readColumn } from "../../src/columns.js";
import { Datatype, isBigInt } from "../../src/datatype.js";
import { counted, fail } from "../../src/errors.js";
import { coordinateFields, describeType, type Field, listFields } from "../../src/field.js";
import { gatherPoints } from "../../src/kernels/repack.js";
import type { ReportLoss } from "../../src/report.js";
import { AXES } from "./attributes.js";
import { originOf } from "./extras.js";
import { AxisSurvey } from "./grid.js";
import { planRecords } from "./plan.js";
import { fieldIn, RecordWriter } from "./record-writer.js";
import { SlotSurvey } from "./slots.js";
import { newBlock, writeHeader } from "./write-header.js";

/** Writes LAS. Its survey chooses the scale, the offset and the attribute for each field. */
export function createLasEncoder(header: CloudHeader, _: Encoding, report: ReportLoss): CloudEncoder {
  const axes = checkedAxes(header.fields);
  for (const [i, { name }] of axes.entries()) {
    if (name !== AXES[i]) report({ kind: "type", field: name, message: `${name} is read back as ${AXES[i]}` });
  }
  const others = header.fields.filter((field) => !axes.includes(field));
  const origin = originOf(header);
  const surveys = axes.map(({ datatype }) => new AxisSurvey(datatype === Datatype.FLOAT32));
  const slots = new SlotSurvey(header, others, origin);
  let [surveyed, dropped] = [0, 0];
  let writer: RecordWriter;
  let start: Parameters<typeof writeHeader>[0];

  return {
    survey: {
      add(batch) {
        const finite = finitePoints(batch, axes);
        surveyed += pointCount(finite);
        for (const [i, axis] of axes.entries()) surveys[i].add(valuesOf(finite, axis));
        slots.add(finite);
      },
      end(isWhole) {
        const plan = planRecords(others, slots, isWhole, origin, report);
        const grid = surveys.map((survey, i) => survey.choose(origin?.grid[i], isWhole));
        writer = new RecordWriter(plan, axes, grid, report);
        start = origin ?? { block: newBlock(plan, !isWhole || surveyed >= 2 ** 32), gap: new Uint8Array(0) };
      },
    },
    head: () => writeHeader(start, writer.plan, writer.grid, writer.totals),
    body(batch) {
      const finite = finitePoints(batch, axes);
      dropped += pointCount(batch) - pointCount(finite);
      return pointCount(finite) > 0 ? [writer.write(finite)] : [];
    },
    tail() {
      const message = `las cannot hold NaN or infinite coordinates: ${counted(dropped, "point")} left out`;
      if (dropped > 0) report({ kind: "points", message });
      writer.reportRounding();
      return writer.plan.records.filter((record) => record.isExtended).map((record) => record.bytes);
    },
    written: () => writer.totals.count,
  };
}

function checkedAxes(fields: readonly Field[]): Field[] {
  const axes = coordinateFields(fields);
  if (axes.length < AXES.length) fail("field-mismatch", `las needs x, y and z, but ${listFields(fields)}`);
  const odd = axes.find(({ datatype, count }) => count !== 1 || isBigInt(datatype));
  return odd ? fail("field-mismatch", `las cannot take ${describeType(odd)} for ${odd.name}`) : axes;
}

function valuesOf(batch: Cloud, axis: Field): Float64Array {
  return pointCount(batch) > 0 ? (readColumn(batch, fieldIn(batch, axis)) as Float64Array) : new Float64Array(0);
}

function finitePoints(batch: Cloud, axes: readonly Field[]): Cloud {
  const [x, y, z] = axes.map((axis) => valuesOf(batch, axis));
  const kept = new Uint32Array(x.length);
  let width = 0;
  for (let i = 0; i < x.length; i++) {
    if (Number.isFinite(x[i]) && Number.isFinite(y[i]) && Number.isFinite(z[i])) kept[width++] = i;
  }
  if (width === x.length) return batch;
  const data = gatherPoints(batch, kept.subarray(0, width));
  return { ...batch, width, height: 1, rowStep: data.length, data };
}
