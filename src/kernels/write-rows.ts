import { allocate, allocateUnfilled, dataViewOf } from "../bytes/allocate.js";
import { LONGEST_NUMBER, printFloat32, printValue } from "../bytes/print-number.js";
import { type Cloud, pointCount } from "../cloud.js";
import { Datatype, sizeOf } from "../datatype.js";
import { quote } from "../errors.js";
import type { Field } from "../field.js";
import type { ReportLoss } from "../report.js";
import { planRows, type RowPlan, VALUES_PER_CALL } from "./row-plan.js";
import { printWithSimd, simdRows } from "./simd-printer.js";

const LF = 0x0a;
const SPACE = 0x20;
const LOWER_N = 0x6e;
const { FLOAT32 } = Datatype;
const PIECE_BYTES = 1 << 19;

/** Prints rows of numbers into pieces of text, and reports the one thing that text cannot hold: a NaN's payload. */
export class TextPrinter {
  private bytes: Uint8Array;
  private text: DataView;
  private at = 0;
  private readonly report: ReportLoss;
  protected readonly separator: number;
  private readonly reported = new Set<string>();
  /** The fields in which the text since the last flush has lost a payload. */
  private readonly nanFields = new Set<string>();

  /** `scratch` is memory to print in, for as long as it is large enough. */
  constructor(report: ReportLoss, separator = SPACE, scratch = new Uint8Array(0)) {
    this.bytes = scratch;
    this.text = dataViewOf(scratch);
    this.report = report;
    this.separator = separator;
  }

  /** Whether it is time to `flush`. */
  get isFull(): boolean {
    return this.at >= PIECE_BYTES;
  }

  /** Prints the little-endian values of `fields` in the point at `offset`. */
  printFields(source: DataView, offset: number, fields: readonly Field[]): void {
    for (let f = 0; f < fields.length; f++) this.printField(source, offset, fields[f]);
  }

  /** Prints the little-endian values of one field in the point at `offset`. */
  printField(source: DataView, offset: number, field: Field): void {
    const { datatype, count } = field;
    this.reserve(count);
    const { text } = this;
    for (let i = 0, from = offset + field.offset; i < count; i++, from += sizeOf(datatype)) {
      const end = printValue(source, from, datatype, text, this.at);
      if (text.getUint8(end - 1) === LOWER_N) this.checkNan(source, from, field);
      text.setUint8(end, this.separator);
      this.at = end + 1;
    }
  }

  /** Ends a row that has at least one value. */
  endRow(): void {
    this.bytes[this.at - 1] = LF;
  }

  /** The text since the last flush. */
  flush(): Uint8Array {
    const piece = allocateUnfilled(this.at);
    piece.set(this.bytes.subarray(0, this.at));
    this.at = 0;
    // Not sooner, because a listener that printed a cloud would overwrite the kernel's memory in mid-row.
    for (const field of this.nanFields) this.reportNanBits(field);
    this.nanFields.clear();
    return piece;
  }

  /** A line for each point of a little-endian cloud whose rows lie back to back. */
  *printCloud(cloud: Cloud): Generator<Uint8Array> {
    const total = pointCount(cloud);
    if (cloud.fields.length === 0 || total === 0) return;
    const { data, fields, pointStep } = cloud;
    const plan = planRows(fields, pointStep);
    const atOnce = simdRows(plan);
    const block = atOnce || Math.ceil(VALUES_PER_CALL / plan.offsets.length);
    for (let first = 0; first < total; first += block) {
      const points = data.subarray(first * pointStep, Math.min(total, first + block) * pointStep);
      if (atOnce > 0) this.printQuickly(points, plan);
      else this.printPlainly(points, plan);
      if (this.isFull || first + block >= total) yield this.flush();
    }
  }

  /** Reports a field's NaNs, once. */
  protected reportNanBits(field: string): void {
    if (this.reported.has(field)) return;
    this.reported.add(field);
    const message = `text cannot hold the payload bits of NaNs in field ${quote(field)}`;
    this.report({ kind: "nan-bits", field, message });
  }

  private printQuickly(points: Uint8Array, plan: RowPlan): void {
    const lines = printWithSimd(points, plan, this.separator, (memory, from, cell, at) => {
      const end = printValue(memory, from, plan.datatypes[cell] as Datatype, memory, at);
      if (memory.getUint8(end - 1) === LOWER_N) this.checkNan(memory, from, plan.fields[cell]);
      return end;
    });
    this.reserve(Math.ceil(lines.length / LONGEST_NUMBER));
    this.bytes.set(lines, this.at);
    this.at += lines.length;
  }

  private printPlainly(points: Uint8Array, plan: RowPlan): void {
    const { datatypes, offsets, step } = plan;
    const source = dataViewOf(points);
    const count = points.length / step;
    this.reserve(count * offsets.length);
    const { text, separator } = this;
    let { at } = this;
    for (let point = 0; point < count; point++) {
      for (let cell = 0; cell < offsets.length; cell++) {
        const from = point * step + offsets[cell];
        const datatype = datatypes[cell] as Datatype;
        at = datatype === FLOAT32 ? printFloat32(source, from, text, at) : printValue(source, from, datatype, text, at);
        if (text.getUint8(at - 1) === LOWER_N) this.checkNan(source, from, plan.fields[cell]);
        text.setUint8(at++, separator);
      }
      text.setUint8(at - 1, LF);
    }
    this.at = at;
  }

  private reserve(values: number): void {
    const needed = this.at + values * LONGEST_NUMBER;
    if (needed <= this.bytes.length) return;
    const bytes = allocate(2 * needed);
    bytes.set(this.bytes.subarray(0, this.at));
    this.bytes = bytes;
    this.text = dataViewOf(bytes);
  }

  private checkNan(source: DataView, at: number, { name, datatype }: Field): void {
    const isPlain =
      datatype === Datatype.FLOAT32
        ? source.getInt32(at, true) << 1 === 0x7fc0_0000 << 1
        : source.getInt32(at, true) === 0 && source.getInt32(at + 4, true) << 1 === 0x7ff8_0000 << 1;
    if (!isPlain) this.nanFields.add(name);
  }
}
