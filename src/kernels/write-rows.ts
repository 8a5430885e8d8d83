import { allocate, dataViewOf } from "../bytes/allocate.js";
import { LONGEST_NUMBER, printValue } from "../bytes/print-number.js";
import { type Cloud, pointCount } from "../cloud.js";
import { Datatype, sizeOf } from "../datatype.js";
import { quote } from "../errors.js";
import type { Field } from "../field.js";
import type { ReportLoss } from "../report.js";

const LF = 0x0a;
const SPACE = 0x20;
const LOWER_N = 0x6e;
const PIECE_BYTES = 1 << 19;

/** Prints rows of numbers into pieces of text, and reports the one thing that text cannot hold: a NaN's payload. */
export class TextPrinter {
  private bytes = new Uint8Array(0);
  private text = dataViewOf(this.bytes);
  private at = 0;
  private readonly report: ReportLoss;
  private readonly separator: number;
  private readonly reported = new Set<string>();

  constructor(report: ReportLoss, separator = SPACE) {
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
    if (this.at + count * LONGEST_NUMBER > this.bytes.length) this.grow(count * LONGEST_NUMBER);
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
    const piece = this.bytes.slice(0, this.at);
    this.at = 0;
    return piece;
  }

  /** A line for each point of a little-endian cloud whose rows lie back to back. */
  *printCloud(cloud: Cloud): Generator<Uint8Array> {
    if (cloud.fields.length === 0) return;
    const source = dataViewOf(cloud.data);
    for (let done = 0; done < pointCount(cloud); ) {
      done = this.printPoints(source, cloud, done);
      yield this.flush();
    }
  }

  // Apart from the generator, since engines optimise a loop in a plain function better.
  private printPoints(source: DataView, cloud: Cloud, first: number): number {
    const { fields, pointStep } = cloud;
    const total = pointCount(cloud);
    let point = first;
    for (; point < total && !this.isFull; point++) {
      this.printFields(source, point * pointStep, fields);
      this.endRow();
    }
    return point;
  }

  private grow(extra: number): void {
    const bytes = allocate(2 * (this.at + extra));
    bytes.set(this.bytes.subarray(0, this.at));
    this.bytes = bytes;
    this.text = dataViewOf(bytes);
  }

  private checkNan(source: DataView, at: number, { name, datatype }: Field): void {
    const isPlain =
      datatype === Datatype.FLOAT32
        ? source.getInt32(at, true) << 1 === 0x7fc0_0000 << 1
        : source.getInt32(at, true) === 0 && source.getInt32(at + 4, true) << 1 === 0x7ff8_0000 << 1;
    if (isPlain || this.reported.has(name)) return;
    this.reported.add(name);
    this.report({
      kind: "nan-bits",
      field: name,
      message: `text cannot hold the payload bits of NaNs in field ${quote(name)}`,
    });
  }
}
