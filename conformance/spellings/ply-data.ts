import { datatypeFromPly } from "../../formats/ply/types.js";
import { sizeOf } from "../../src/datatype.js";
import { binaryRows, editing, type FileParts, integerBytes } from "./parts.js";

/** The list that `vertex-lists` gives each vertex. A reader may keep it or not. */
export const VERTEX_LIST = "neighbours";

/** An unsigned integer, and its size in binary. */
type Value = readonly [value: number, size: number];

function spell(values: readonly Value[], encoding: string): string {
  if (encoding === "ascii") return values.map(([value]) => value).join(" ");
  return values.map(([value, size]) => integerBytes(value, size, encoding === "binary_big_endian")).join("");
}

function spellRows(rows: readonly Value[][], encoding: string): string {
  return rows.map((row) => spell(row, encoding) + (encoding === "ascii" ? "\n" : "")).join("");
}

function list(length: number, lengthSize: number, item = 0): Value[] {
  return [[length, lengthSize], ...Array<Value>(length).fill([item, 4])];
}

/** A list after the first property, whose length differs from vertex to vertex. */
function withVertexLists({ header, data }: FileParts, encoding: string): Partial<FileParts> {
  const [opening, count, type] = /^element vertex (\d+)\nproperty (\w+) [^\n]*\n/m.exec(header) ?? [];
  const datatype = opening && datatypeFromPly(type);
  if (!datatype) return {};
  const listOf = (vertex: number): string => spell(list((vertex + 2) % 3, 2, 7), encoding);
  const size = sizeOf(datatype);
  const rows =
    encoding === "ascii"
      ? data.split(/(?<=\n)/).map((row, i) => row.replace(/^\S+/, `$& ${listOf(i)}`))
      : binaryRows(data, Number(count)).map((row, i) => row.slice(0, size) + listOf(i) + row.slice(size));
  const declared = header.replace(`\n${opening}`, (found) => `${found}property list ushort int ${VERTEX_LIST}\n`);
  return { header: declared, data: rows.join("") };
}

const BEFORE = [
  "element material 2\nproperty uchar shine\nproperty ushort texture\n",
  "element patch 2\nproperty list ushort int members\n",
].join("");

function withElementsBefore({ header, data }: FileParts, encoding: string): FileParts {
  const material = (shine: number): Value[] => [
    [shine, 1],
    [300, 2],
  ];
  return {
    header: header.replace(/(?<=\n)(?=element vertex)/, BEFORE),
    data: spellRows([material(1), material(2), list(2, 2, 5), list(1, 2, 6)], encoding) + data,
  };
}

// A property of another element is no field of the vertices.
const AFTER = "element face 2\nproperty list uchar int vertex_indices\nproperty uchar flags\n";

function withElementsAfter({ header, data }: FileParts, encoding: string): FileParts {
  const face = (corners: number): Value[] => [...list(corners, 1), [1, 1]];
  return { header: header.replace(/(?=end_header\n$)/, AFTER), data: data + spellRows([face(3), face(4)], encoding) };
}

/** What other writers put among and around a PLY file's vertices. */
export const PLY_DATA_SPELLINGS = [
  editing("vertex-lists", withVertexLists),
  editing("elements-before", withElementsBefore),
  editing("elements-after", withElementsAfter),
];
