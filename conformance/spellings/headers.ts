import { editing, type SingleSpelling } from "./parts.js";

const replacing = (name: string, pattern: RegExp, by: (found: string) => string): SingleSpelling =>
  editing(name, ({ header }) => ({ header: header.replace(pattern, by) }));

// Not the first line, which marks the format, nor comments, whose spaces count.
const DECLARATIONS = /(?<=\n)(?!#|comment|DATA|end_header)[^\n]+/g;
const SIZED_TYPES: Readonly<Record<string, string>> = {
  ...{ char: "int8", uchar: "uint8", short: "int16", ushort: "uint16" },
  ...{ int: "int32", uint: "uint32", float: "float32", double: "float64" },
};

// Last in each list, since the other spellings look for single spaces and LF.
const WHITE_SPACE = [
  replacing("tabs", DECLARATIONS, (line) => line.replaceAll(" ", "\t")),
  replacing("extra-spaces", DECLARATIONS, (line) => `${line.replaceAll(" ", "  ")} `),
  replacing("blank-lines", DECLARATIONS, (line) => `${line}\n`),
  replacing("crlf", /\n/g, () => "\r\n"),
  replacing("byte-order-mark", /^/, () => "\xef\xbb\xbf"),
];

/** The spellings of a header, by format. */
export const HEADER_SPELLINGS = {
  pcd: [
    replacing("long-comment", /^(?=FIELDS)/m, () => `# ${"caf\xe9 DATA ascii ".repeat(100)}\n`),
    replacing("short-version", /^VERSION .*/m, () => "VERSION .7"),
    replacing("no-version", /^VERSION .*\n/m, () => ""),
    replacing("no-count", /^COUNT(?: 1)+\n/m, () => ""),
    replacing("no-viewpoint", /^VIEWPOINT 0 0 0 1 0 0 0\n/m, () => ""),
    replacing("no-height", /^HEIGHT 1\n/m, () => ""),
    replacing("columns", /^FIELDS/m, () => "COLUMNS"),
    replacing("lower-case-types", /(?<=^TYPE).*/m, (types) => types.toLowerCase()),
    ...WHITE_SPACE,
  ],
  ply: [
    replacing("long-comment", /^(?=element vertex)/m, () => `comment ${"caf\xe9 end_header ".repeat(100)}\n`),
    replacing("obj-info", /^(?=element vertex)/m, () => "obj_info scanner 1\n"),
    replacing("sized-types", /(?<=^property )\w+/gm, (type) => SIZED_TYPES[type] ?? type),
    replacing("empty-faces", /^(?=end_header)/m, () => "element face 0\nproperty list uchar int vertex_indices\n"),
    ...WHITE_SPACE,
  ],
} as const;
