import fc from "fast-check";
import { concatBytes } from "../../src/bytes/allocate.js";
import { fail, quote } from "../../src/errors.js";

/** Another way in which real writers put down the same header. */
export interface Spelling {
  /** Such as `"crlf"`. Several are joined by `+`. */
  readonly name: string;
  /** A file that pointfield wrote, in this spelling. It holds the same points. */
  respell(file: Uint8Array): Uint8Array;
}

const HEADER_END = /^(?:DATA \w+|end_header)\n/m;

/** A spelling that edits the header, given as one character for each byte. */
function spelling(name: string, edit: (header: string) => string): Spelling & { edit: typeof edit } {
  function respell(file: Uint8Array): Uint8Array {
    const text = Array.from(file, (byte) => String.fromCharCode(byte)).join("");
    const end = HEADER_END.exec(text) ?? fail("bad-argument", "expected a PCD or PLY file as pointfield writes it");
    const size = end.index + end[0].length;
    const header = Uint8Array.from(edit(text.slice(0, size)), (character) => character.charCodeAt(0));
    return concatBytes([header, file.subarray(size)]);
  }
  return { name, edit, respell };
}

const replacing = (name: string, pattern: RegExp, by: (found: string) => string): ReturnType<typeof spelling> =>
  spelling(name, (header) => header.replace(pattern, by));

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
  spelling("byte-order-mark", (header) => `\xef\xbb\xbf${header}`),
];

/** Each single spelling, by format. */
export const SPELLINGS = {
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

/** Mixtures of the ways in which real writers spell a format's header. They shrink to pointfield's own. */
export function anySpelling(format: "pcd" | "ply"): fc.Arbitrary<Spelling> {
  if (!Object.hasOwn(SPELLINGS, format)) fail("bad-argument", `pcd and ply have spellings; ${quote(format)} has none`);
  return fc.subarray([...SPELLINGS[format]]).map((chosen) => {
    const { name, respell } = spelling(chosen.map((one) => one.name).join("+") || "plain", (header) =>
      chosen.reduce((text, { edit }) => edit(text), header),
    );
    return { name, respell };
  });
}
