import { concatBytes } from "../../src/bytes/allocate.js";
import { type Cloud, headerOf, pointCount, rowOf } from "../../src/cloud.js";
import { valueCount } from "../../src/kernels/row-plan.js";
import { TextPrinter } from "../../src/kernels/write-rows.js";
import type { Portion, SharedWork } from "../../src/pool/shared-work.js";
import type { Task } from "../../src/pool/task.js";
import type { ReportLoss } from "../../src/report.js";

/** A block's text is about as long as one of the printer's pieces. */
const BLOCK_VALUES = 50_000;
const VALUES_PER_MS = 50_000;
const BYTES_PER_VALUE = 16;
const NOTHING = /* @__PURE__ */ new Uint8Array(0);

interface PointBlock {
  readonly points: Cloud;
  readonly separator: number;
}

interface PrintedBlock {
  readonly text: Uint8Array;
  /** The fields in which a NaN lost its payload. */
  readonly nanFields: string[];
}

// Fresh memory for each block would keep the collector busy.
let scratch: Uint8Array<ArrayBuffer> | undefined;

/** Prints a block of points on any thread. */
export const PRINT_TEXT: Task<PointBlock, PrintedBlock> = {
  name: "printText",
  run({ points, separator }) {
    const nanFields: string[] = [];
    scratch ??= new Uint8Array(BLOCK_VALUES * BYTES_PER_VALUE);
    const printer = new TextPrinter(({ field }) => nanFields.push(field as string), separator, scratch);
    return { text: concatBytes([...printer.printCloud(points)]), nanFields };
  },
};

/** A `TextPrinter` that shares large clouds among the threads of `work`. It yields an empty piece where it pauses. */
export class BlockPrinter extends TextPrinter {
  readonly #work: SharedWork | undefined;

  constructor(report: ReportLoss, work: SharedWork | undefined, separator?: number) {
    super(report, separator);
    this.#work = work;
  }

  override *printCloud(cloud: Cloud): Generator<Uint8Array> {
    const width = valueCount(cloud.fields);
    const values = width * pointCount(cloud);
    if (!this.#work || values <= BLOCK_VALUES) return yield* super.printCloud(cloud);
    this.#work.expect(values / VALUES_PER_MS);
    for (const block of this.#work.results(PRINT_TEXT, this.#blocksOf(cloud, width))) {
      for (const field of block?.nanFields ?? []) this.reportNanBits(field);
      yield block?.text ?? NOTHING;
    }
  }

  *#blocksOf(cloud: Cloud, width: number): Generator<Portion<PointBlock>> {
    const { data, pointStep } = cloud;
    const [header, total, most] = [headerOf(cloud, cloud), pointCount(cloud), Math.ceil(BLOCK_VALUES / width)];
    for (let first = 0; first < total; first += most) {
      const count = Math.min(most, total - first);
      const points = rowOf(header, count, data.subarray(first * pointStep, (first + count) * pointStep));
      const values = count * width;
      yield {
        input: { points, separator: this.separator },
        ms: values / VALUES_PER_MS,
        bytes: values * BYTES_PER_VALUE,
      };
    }
  }
}
