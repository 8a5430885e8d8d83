import { checkAborted, fail, PointfieldError } from "../../../src/errors.js";
import { Overflow } from "./overflow.js";
import type { Pages } from "./pages.js";
import type { Row } from "./row.js";
import { type Branch, PageKind, parseNode, type TreeNode } from "./tree-node.js";

/** Which rows a scan gives, and what it does about damage. */
export interface ScanOptions {
  /** The lowest and highest row id. */
  from?: number;
  to?: number;
  /** Hears of a page that cannot be read, which the scan then leaves out. Default: the scan throws. */
  onDamage?: (error: unknown) => void;
  signal?: AbortSignal;
}

/** SQLite's own limit. A deeper tree is a circle. */
const DEEPEST = 20;
/** Pages this close are read as one. What lies between those farther apart is a long row, which stays unread. */
const LONGEST_GAP = 2 ** 15;
const BATCH_BYTES = 2 ** 20;
const READS_AT_ONCE = 16;

/** A table with row ids. */
export class Table {
  /** In lower case. The value of an INTEGER PRIMARY KEY is null in each row, whose id stands for it. */
  readonly columns: readonly string[];
  readonly #pages: Pages;
  readonly #root: Branch;
  /** Leaves that outlived their parent when the file was cut. */
  readonly #orphans: Branch[] = [];

  constructor(pages: Pages, root: number, columns: readonly string[]) {
    this.#pages = pages;
    this.#root = { page: root, after: -Infinity, last: Infinity };
    this.columns = columns;
  }

  /** Rows in the order of their ids, a page at a time. Long rows are not completed. */
  async *scan(options: ScanOptions = {}): AsyncGenerator<Row[]> {
    const { from = -Infinity, to = Infinity } = options;
    const adopted = this.#orphans.length > 0 ? this.#orphans[0].after : Infinity;
    if (from <= adopted) yield* this.#walk([this.#root], 0, { ...options, from, to: Math.min(to, adopted) });
    yield* this.#walk(this.#orphans, 0, options);
  }

  /** Every row, complete. Of a file that was cut, those before the first that is not whole. */
  async all(): Promise<Row[]> {
    const overflow = new Overflow(this.#pages);
    const all: Row[] = [];
    let size = 0;
    try {
      for await (const rows of this.scan()) {
        for (const row of rows) {
          all.push(await overflow.complete(row));
          size += row.size;
          if (size > this.#pages.present * this.#pages.size) fail("corrupt", `row ${row.id} shares another's pages`);
        }
      }
    } catch (error) {
      if (!isCutOff(error)) throw error;
    }
    return all;
  }

  /**
   * For a file that was cut: finds the leaves that go on from row `lastId` without a gap, and adds them to later
   * scans. A tree's newest interior page lies after many of its leaves, so a cut often takes it and leaves them.
   */
  async adoptOrphans(lastId: number, belongs: (row: Row) => boolean, signal?: AbortSignal): Promise<void> {
    const pages = this.#pages;
    if (pages.hasFreePages) return;
    const byPredecessor = new Map<number, Branch>();
    for (let page = 2; page <= pages.present; ) {
      checkAborted(signal);
      for (const bytes of await pages.read(page, pages.present)) {
        try {
          const rows = bytes[0] === PageKind.LEAF ? parseNode(pages, { ...this.#root, page }, bytes).rows : [];
          if (rows.length > 0 && rows[0].id > lastId && rows.every(belongs)) {
            byPredecessor.set(rows[0].id - 1, { page, after: rows[0].id - 1, last: rows[rows.length - 1].id });
          }
        } catch (error) {
          if (!(error instanceof PointfieldError)) throw error;
        }
        page++;
      }
    }
    for (let leaf = byPredecessor.get(lastId); leaf; leaf = byPredecessor.get(leaf.last)) this.#orphans.push(leaf);
  }

  async *#walk(branches: readonly Branch[], depth: number, options: ScanOptions): AsyncGenerator<Row[]> {
    const { from = -Infinity, to = Infinity, onDamage } = options;
    const needed = branches.filter(({ after, last }) => last >= from && after < to);
    for (let next = 0; next < needed.length; ) {
      checkAborted(options.signal);
      for (const bytes of await this.#readSome(needed, next)) {
        const branch = needed[next++];
        let node: TreeNode;
        try {
          if (!bytes) fail("corrupt", `a table uses page ${branch.page}, but there are ${this.#pages.count} pages`);
          if (depth > DEEPEST) fail("corrupt", `the pages of a table form a circle through page ${branch.page}`);
          node = parseNode(this.#pages, branch, bytes);
        } catch (error) {
          if (!onDamage) throw error;
          onDamage(error);
          continue;
        }
        if (node.children.length > 0) yield* this.#walk(node.children, depth + 1, options);
        else yield node.rows.filter(({ id }) => id >= from && id <= to);
      }
    }
  }

  // The pages of the branches from `start` on, as many as one batch of reads brings.
  async #readSome(branches: readonly Branch[], start: number): Promise<(Uint8Array | undefined)[]> {
    const { size, count } = this.#pages;
    const runs: number[][] = [];
    for (let i = start, total = 0, previous = -Infinity; i < branches.length && total < BATCH_BYTES; i++) {
      const { page } = branches[i];
      if (page < 1 || page > count) {
        if (i === start) return [undefined];
        break;
      }
      const joins = page > previous && (page - previous - 1) * size <= LONGEST_GAP;
      if (joins) runs[runs.length - 1].push(page);
      else if (runs.length < READS_AT_ONCE) runs.push([page]);
      else break;
      total += (joins ? page - previous : 1) * size;
      previous = page;
    }
    const reads = runs.map(async (run) => {
      const block = await this.#pages.read(run[0], run[run.length - 1] - run[0] + 1);
      return run.map((page) => block[page - run[0]]);
    });
    return (await Promise.all(reads)).flat();
  }
}

/** Whether an error says that the file ends too early. */
export function isCutOff(error: unknown): error is PointfieldError {
  return error instanceof PointfieldError && error.code === "truncated";
}
