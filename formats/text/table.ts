import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed } from "../../src/bytes/feed.js";
import { scanValue } from "../../src/bytes/scan-number.js";
import { decodeDocument, encodeText } from "../../src/bytes/text.js";
import type { Datatype } from "../../src/datatype.js";
import { counted, fail } from "../../src/errors.js";
import type { Batches } from "../../src/kernels/read-rows.js";
import { planRows, type RowPlan } from "../../src/kernels/row-plan.js";
import { createSimdScanner } from "../../src/kernels/simd-scanner.js";
import type { SharedWork } from "../../src/pool/shared-work.js";
import type { Task } from "../../src/pool/task.js";
import { SCAN_TEXT, type ScannedBlock, scanOnThreads, type TextBlock } from "../shared/scan-blocks.js";
import type { Dialect } from "./dialect.js";
import { endOfLine, nextLine, splitCells, takeLines } from "./lines.js";
import { plainNumber } from "./numbers.js";
import type { SurveyFacts } from "./survey.js";

/** The room of a value in a block, whatever its type. */
export const CELL_BYTES = 8;
/** A block stays in the cache while its columns are looked at in turn. */
const BLOCK_CELLS = 1 << 15;
const LF = 0x0a;
const CR = 0x0d;
const POINT = 0x2e;

/** Rows of `CELL_BYTES` for each column. */
export interface Block {
  count: number;
  cells: DataView;
  /** For each column, where the thread that read the block has surveyed it. */
  facts?: readonly SurveyFacts[];
}

type BlockTask = Task<TextBlock, ScannedBlock & Pick<Block, "facts">>;

/** Told of a cell that holds no value of its column's type. */
export type OnMisfit = (column: number, cell: string, line: number) => void;

/** One pass over the rows of a file, with each column read as the given type. */
export class TableReader {
  /** The sum of the count lines so far. */
  declared: number | undefined;
  /** Whether the last row ran up to the input's end, so that its last value may have been cut. */
  endedInValue = false;
  private line: number;
  private readonly dialect: Dialect;
  private readonly plan: RowPlan;
  private readonly onMisfit: OnMisfit;
  private readonly separator: number;
  private readonly point: number;
  private readonly bounds: number[] = [];

  constructor(dialect: Dialect, datatypes: readonly Datatype[], onMisfit: OnMisfit) {
    const fields = datatypes.map((datatype, i) => ({ name: "", offset: i * CELL_BYTES, datatype, count: 1 }));
    this.plan = planRows(fields, fields.length * CELL_BYTES);
    this.dialect = dialect;
    this.onMisfit = onMisfit;
    this.declared = dialect.declared;
    this.line = dialect.line;
    this.separator = dialect.separator.charCodeAt(0);
    // Between commas, a decimal comma stands in quotes, and only `plainNumber` may take it.
    this.point = dialect.mark === dialect.separator ? -1 : dialect.mark.charCodeAt(0);
  }

  /** Reads from the first row to the last. With `work`, `task` reads the regular rows of a long file. */
  *blocks(feed: Feed, work?: SharedWork, task: BlockTask = SCAN_TEXT): Batches<Block> {
    const { plan, separator, point } = this;
    const { width, start } = this.dialect;
    const scanRows = createSimdScanner();
    for (feed.seek(start); feed.remaining > 0; ) {
      const { position } = feed;
      const text = yield* takeLines(feed);
      const isUnended =
        text.length > feed.position - position && text[text.length - 2] !== CR && text[text.length - 2] !== LF;
      const scan = { text, at: 0, separator, point };
      for (const rows of work ? scanOnThreads(work, task, scan, plan) : []) {
        this.line += rows?.count ?? 0;
        if (rows) this.endedInValue = isUnended;
        yield rows && { count: rows.count, cells: dataViewOf(rows.data), facts: rows.facts };
      }
      while (scan.at < text.length) {
        const room = Math.ceil(Math.min(BLOCK_CELLS, text.length - scan.at) / width);
        const cells = dataViewOf(allocateUnfilled(room * plan.step));
        let count = 0;
        while (count < room && scan.at < text.length) {
          const first = count;
          count = scanRows(scan, plan, cells, first, room);
          this.line += count - first;
          if (count > first) continue;
          const end = endOfLine(text, scan.at);
          if (this.readLine(text, scan.at, end, cells, count * plan.step)) count++;
          for (let { at } = scan; at < end; at++) if (text[at] === LF) this.line++;
          scan.at = nextLine(text, end);
          this.line++;
        }
        if (count === 0) continue;
        this.endedInValue = isUnended;
        yield { count, cells };
      }
    }
  }

  // False where the line holds no point.
  private readLine(text: Uint8Array, start: number, end: number, cells: DataView, offset: number): boolean {
    const { bounds, plan, point } = this;
    const { width, names } = this.dialect;
    const count = splitCells(text, start, end, this.separator, bounds);
    let filled = count;
    while (filled > 0 && bounds[2 * filled - 2] === bounds[2 * filled - 1]) filled--;
    // Text that was pasted from Markdown ends in a fence.
    if (filled === 0 || (filled === 1 && this.cell(text, 0) === "```")) return false;
    if (filled === 1 && this.declared !== undefined && /^\d+$/.test(this.cell(text, 0))) {
      this.declared += Number(this.cell(text, 0));
      return false;
    }
    // A line may lack the separator that ends the others.
    const needed = (names ?? this.dialect.sample[0])?.[width - 1] === "" && !names?.[width - 1] ? width - 1 : width;
    if (filled > width || count < needed) {
      const model = names ? "the header names" : `line ${this.dialect.line} has`;
      fail("bad-data", `line ${this.line} has ${counted(count, "value")}, but ${model} ${width} columns`);
    }
    for (let i = 0; i < width; i++) {
      const datatype = plan.datatypes[i] as Datatype;
      const at = offset + i * CELL_BYTES;
      if (i < count && scanValue(text, bounds[2 * i], datatype, cells, at, point) === bounds[2 * i + 1]) continue;
      const cell = i < count ? this.cell(text, i) : "";
      const plain = plainNumber(cell, this.dialect);
      if (plain !== undefined && scanValue(encodeText(`${plain}\n`), 0, datatype, cells, at, POINT) >= 0) continue;
      cells.setFloat64(at, Number.NaN, true);
      this.onMisfit(i, cell, this.line);
    }
    return true;
  }

  private cell(text: Uint8Array, column: number): string {
    const [start, end] = [this.bounds[2 * column], this.bounds[2 * column + 1]];
    return start === end ? "" : decodeDocument(text.subarray(start, end));
  }
}
