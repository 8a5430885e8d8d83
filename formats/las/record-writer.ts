import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import { type Cloud, pointCount } from "../../src/cloud.js";
import { Datatype } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import type { Field } from "../../src/field.js";
import { pack } from "../../src/kernels/repack.js";
import type { ReportLoss } from "../../src/report.js";
import { colourOffset, FIRST_MODERN_FORMAT, type Scaling } from "./attributes.js";
import { shownColour } from "./colour.js";
import { WIDEST } from "./kernel-memory.js";
import { fieldIn, type Piece } from "./pieces.js";
import type { LasPlan } from "./plan.js";
import type { Quantized, Staged } from "./staged.js";
import { nearestBytes, place, storedBytes } from "./store.js";
import type { Totals } from "./write-header.js";

const RETURNS_AT = 14;
/** Takes 255 to 65,535. */
const TO_16_BITS = 257;
const LATE = "the layout was chosen from the first points of the merge; merge to PCD, then convert that";

/** Turns pieces of finite points into records, and keeps the totals. */
export class RecordWriter {
  readonly plan: LasPlan;
  readonly grid: readonly Scaling[];
  readonly totals: Totals;
  readonly #axes: readonly Field[];
  readonly #report: ReportLoss;
  /** For each axis that has changed, by how much at most. */
  readonly #errors = new Map<number, number>();

  constructor(plan: LasPlan, axes: readonly Field[], grid: readonly Scaling[], report: ReportLoss) {
    this.plan = plan;
    this.grid = grid;
    this.totals = { count: 0, returns: new Float64Array(16), extremes: axes.map(() => [2 ** 31, -(2 ** 31)]) };
    this.#axes = axes;
    this.#report = report;
  }

  /** The records of a piece. They may lie in the kernel's memory, and must be copied before any pause. */
  write(piece: Piece): Uint8Array {
    const { pairs, fills, recordLength, format, colour } = this.plan;
    const batch = piece.points;
    const staged = recordLength <= WIDEST ? piece.staged : undefined;
    const records = staged?.startRecords(recordLength) ?? allocate(pointCount(batch) * recordLength);
    for (const [axis, { values }] of piece.coordinates.entries()) this.#writeAxis(axis, values, records, staged);
    this.#writeColour(batch, dataViewOf(records));
    for (const [field, attribute] of pairs) {
      if (staged?.store(fieldIn(batch, field), attribute, recordLength)) continue;
      const values =
        storedBytes(batch, fieldIn(batch, field), attribute) ??
        fail("out-of-range", `a value of ${quote(field.name)} does not fit its LAS attribute: ${LATE}`);
      place(values, attribute, batch, records, recordLength);
    }
    for (const { attribute, values } of fills) {
      place(nearestBytes(values(batch), attribute), attribute, batch, records, recordLength);
    }
    if (colour?.name === "rgb") this.#checkColour(batch, colour, dataViewOf(records));
    // LAS counts returns from 1, and programs that keep first or last returns would drop a return 0 of 0.
    const isModern = format >= FIRST_MODERN_FORMAT;
    const written = [...pairs.map(([, attribute]) => attribute), ...fills.map(({ attribute }) => attribute)];
    const blank = written.some(({ offset }) => offset === RETURNS_AT) ? 0 : isModern ? 0x11 : 0x09;
    if (blank === 0) countReturns(records, recordLength, isModern ? 15 : 7, this.totals.returns);
    else {
      fillReturns(records, recordLength, blank);
      this.totals.returns[1] += pointCount(batch);
    }
    this.totals.count += pointCount(batch);
    return records;
  }

  /** Reports how far the grid has moved each coordinate. */
  reportRounding(): void {
    for (const [axis, error] of this.#errors) {
      const { name } = this.#axes[axis];
      const change = error > 0 ? `moves it by up to ${Number(error.toPrecision(2))}` : "turns -0 into 0";
      const message = `las stores ${name} in steps of ${this.grid[axis].scale}, which ${change}`;
      this.#report({ kind: "precision", field: name, message });
    }
  }

  #writeAxis(axis: number, values: Float64Array, records: Uint8Array, staged: Staged | undefined): void {
    const placing = [values, this.#axes[axis], this.grid[axis], 4 * axis, this.plan.recordLength] as const;
    const { extent, moved } = staged?.quantize(...placing) ?? quantize(dataViewOf(records), ...placing);
    const [least, greatest] = this.totals.extremes[axis];
    this.totals.extremes[axis] = [Math.min(least, extent[0]), Math.max(greatest, extent[1])];
    if (moved > (this.#errors.get(axis) ?? -1)) this.#errors.set(axis, moved);
  }

  // Channels that the cloud has as fields are written over these.
  #writeColour(batch: Cloud, records: DataView): void {
    const { format, recordLength, colour } = this.plan;
    if (!colour) return;
    const { data, pointStep } = pack(batch, [fieldIn(batch, colour)]);
    for (let i = 0, at = colourOffset(format) as number; i < data.length; i += pointStep, at += recordLength) {
      records.setUint16(at, data[i + 2] * TO_16_BITS, true);
      records.setUint16(at + 2, data[i + 1] * TO_16_BITS, true);
      records.setUint16(at + 4, data[i] * TO_16_BITS, true);
    }
  }

  #checkColour(batch: Cloud, colour: Field, records: DataView): void {
    const packed = dataViewOf(pack(batch, [fieldIn(batch, colour)]).data);
    const { format, recordLength } = this.plan;
    let [topBytes, differs] = [0, false];
    for (let i = 0, at = colourOffset(format) as number; i < packed.byteLength; i += 4, at += recordLength) {
      const shown = packed.getUint32(i, true) & 0xff_ffff;
      topBytes |= packed.getUint8(i + 3);
      differs ||= shown !== shownColour(records, at, 8) && shown !== shownColour(records, at, 0);
    }
    const lose = (message: string): void => this.#report({ kind: "field", field: "rgb", message });
    if (topBytes > 0) lose("las has no place for the fourth byte of rgb; red, green and blue are kept");
    if (differs) lose("rgb differs from the 16-bit colour fields, which las keeps in its place");
  }
}

/** Stores the values of an axis as steps of its grid. */
function quantize(
  records: DataView,
  values: Float64Array,
  field: Field,
  { scale, offset }: Scaling,
  at: number,
  recordLength: number,
): Quantized {
  const isFloat32 = field.datatype === Datatype.FLOAT32;
  let least = Infinity;
  let greatest = -Infinity;
  let moved = -1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const nearest = Math.round((value - offset) / scale);
    const stored = nearest | 0;
    if (stored !== nearest) {
      fail("out-of-range", `${field.name} is ${value}, beyond steps of ${scale} from ${offset}: ${LATE}`);
    }
    records.setInt32(at + i * recordLength, stored, true);
    if (stored < least) least = stored;
    if (stored > greatest) greatest = stored;
    const read = stored * scale + offset;
    if (!Object.is(isFloat32 ? Math.fround(read) : read, value)) moved = Math.max(moved, Math.abs(read - value));
  }
  return { extent: [least, greatest], moved };
}

function fillReturns(records: Uint8Array, recordLength: number, byte: number): void {
  for (let at = RETURNS_AT; at < records.length; at += recordLength) records[at] = byte;
}

function countReturns(records: Uint8Array, recordLength: number, mask: number, counts: Float64Array): void {
  for (let at = RETURNS_AT; at < records.length; at += recordLength) counts[records[at] & mask]++;
}
