import { dataViewOf } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import { FILE_HEADER, type Pages } from "./pages.js";
import { Row, Varints } from "./row.js";

/** A page of a table's tree, and the ids that its rows may have: above `after`, up to `last`. */
export interface Branch {
  readonly page: number;
  readonly after: number;
  readonly last: number;
}

/** A page of a table's tree has either rows or children. */
export interface TreeNode {
  readonly rows: Row[];
  readonly children: Branch[];
}

/** The first byte of a table's pages. */
export const PageKind = { INTERIOR: 5, LEAF: 13 } as const;

/** Reads a page of a table. Ids must rise within the branch's bounds, so that no walk meets a row twice. */
export function parseNode(pages: Pages, branch: Branch, bytes: Uint8Array): TreeNode {
  const { page, last } = branch;
  const { usable } = pages;
  const damaged = (problem: string): never => fail("corrupt", `page ${page} ${problem}`);
  if (bytes.length < pages.size) fail("truncated", `the file ends before the end of page ${page}`);
  const view = dataViewOf(bytes);
  const start = page === 1 ? FILE_HEADER : 0;
  const isLeaf = bytes[start] === PageKind.LEAF;
  if (!isLeaf && bytes[start] !== PageKind.INTERIOR) damaged(`is of kind ${bytes[start]}, not part of a table`);
  const count = view.getUint16(start + 3);
  const pointers = start + (isLeaf ? 8 : 12);
  const cells = pointers + 2 * count;
  if (cells > usable) damaged(`cannot hold the ${count} cells that it counts`);
  if (count === 0 && (Number.isFinite(branch.after) || Number.isFinite(last))) damaged("is empty");

  const node: TreeNode = { rows: [], children: [] };
  const reader = new Varints(bytes, 0);
  let { after } = branch;
  let lowest = usable;
  for (let i = 0; i < count; i++) {
    const cell = view.getUint16(pointers + 2 * i);
    if (cell < cells || cell + 4 > usable) damaged(`has a cell at its byte ${cell}, outside its content`);
    lowest = Math.min(lowest, cell);
    reader.at = isLeaf ? cell : cell + 4;
    const size = isLeaf ? reader.next() : 0;
    const id = reader.next();
    if (!(id > after && id <= last)) damaged(`has row ${id} out of order`);
    if (!Number.isSafeInteger(id)) fail("bad-data", `page ${page} has a row id beyond 2^53`);
    if (!(size >= 0 && size <= pages.count * usable)) damaged(`gives row ${id} an impossible ${size} bytes`);
    const local = localSize(size, usable);
    const end = reader.at + local;
    if (end + (local < size ? 4 : 0) > usable) damaged(`ends within row ${id}`);
    if (isLeaf) node.rows.push(new Row(pages, id, size, bytes, reader.at, end, local < size ? view.getUint32(end) : 0));
    else node.children.push({ page: view.getUint32(cell), after, last: id });
    after = id;
  }
  // Free space at the start of the content is given back, so a gap there means that the count has lost cells.
  const content = view.getUint16(start + 5) || 2 ** 16;
  const firstFree = view.getUint16(start + 1) || usable;
  if (Math.min(lowest, firstFree) > content + bytes[start + 7]) damaged(`holds more than its ${count} cells`);
  if (!isLeaf) node.children.push({ page: view.getUint32(start + 8), after, last });
  return node;
}

// How much of a record stays on its leaf, as the file format fixes it.
function localSize(size: number, usable: number): number {
  const most = usable - 35;
  if (size <= most) return size;
  const least = Math.floor(((usable - 12) * 32) / 255) - 23;
  const filling = least + ((size - least) % (usable - 4));
  return filling <= most ? filling : least;
}
