import { allocateUnfilled } from "../../src/bytes/allocate.js";
import { type CloudHeader, pointCount } from "../../src/cloud.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import { Datatype, isBigInt } from "../../src/datatype.js";
import { counted, fail } from "../../src/errors.js";
import { coordinateFields, describeType, type Field, listFields } from "../../src/field.js";
import type { ReportLoss } from "../../src/report.js";
import { AXES } from "./attributes.js";
import { originOf } from "./extras.js";
import { AxisSurvey } from "./grid.js";
import { finitePieces } from "./pieces.js";
import { planRecords } from "./plan.js";
import { RecordWriter } from "./record-writer.js";
import { SlotSurvey } from "./slots.js";
import { newBlock, writeHeader } from "./write-header.js";

/** So many bytes are written while the next are being made. */
const WORTH_A_WRITE = 1 << 21;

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
  let [surveyed, given] = [0, 0];
  let writer: RecordWriter;
  let start: Parameters<typeof writeHeader>[0];

  return {
    survey: {
      add(batch) {
        for (const piece of finitePieces(batch, axes)) {
          surveyed += pointCount(piece.points);
          for (const [i, survey] of surveys.entries()) survey.add(piece.coordinates[i]);
          slots.add(piece);
        }
      },
      end(isWhole) {
        const plan = planRecords(others, slots, isWhole, origin, report);
        const grid = surveys.map((survey, i) => survey.choose(origin?.grid[i], isWhole));
        writer = new RecordWriter(plan, axes, grid, report);
        start = origin ?? { block: newBlock(plan, !isWhole || surveyed >= 2 ** 32), gap: new Uint8Array(0) };
      },
    },
    head: () => writeHeader(start, writer.plan, writer.grid, writer.totals),
    *body(batch) {
      given += pointCount(batch);
      let room = allocateUnfilled(pointCount(batch) * writer.plan.recordLength);
      let filled = 0;
      for (const piece of finitePieces(batch, axes)) {
        const records = writer.write(piece);
        room.set(records, filled);
        filled += records.length;
        if (filled < WORTH_A_WRITE) continue;
        yield room.subarray(0, filled);
        [room, filled] = [room.subarray(filled), 0];
      }
      yield room.subarray(0, filled);
    },
    tail() {
      const dropped = given - writer.totals.count;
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
