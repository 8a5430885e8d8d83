import { type Folder, isFolder } from "../src/bytes/folder.js";
import { extensionOf, readUpTo, type Source } from "../src/bytes/source.js";
import type { Format } from "../src/codec/format.js";
import { fail, quote } from "../src/errors.js";
import { bag } from "./bag/format.js";
import { e57 } from "./e57/format.js";
import { las } from "./las/format.js";
import { laz } from "./laz/format.js";
import { mcap } from "./mcap/format.js";
import { parquet } from "./parquet/format.js";
import { pcap } from "./pcap/format.js";
import { pcd } from "./pcd/format.js";
import { ply } from "./ply/format.js";
import { png } from "./png/format.js";
import { raw } from "./raw/format.js";
import { rosbag2 } from "./rosbag2/format.js";
import { TEXT_FORMATS } from "./text/format.js";

/** Every format. Those with a magic number come before those that are told by their text. */
export const FORMATS: readonly Format[] = [
  bag,
  mcap,
  png,
  rosbag2,
  pcap,
  e57,
  las,
  laz,
  parquet,
  ply,
  pcd,
  ...TEXT_FORMATS,
  raw,
];

const SNIFFED_BYTES = 4096;

function choices(): string {
  return `the formats are ${FORMATS.map((format) => format.name).join(", ")}`;
}

/** The format that has this name or extension. */
export function formatNamed(name: string): Format {
  const plain = name.toLowerCase().replace(/^\./, "");
  return (
    FORMATS.find((format) => format.name === plain || format.extensions.includes(`.${plain}`)) ??
    fail("bad-argument", `there is no format ${quote(name)}; ${choices()}`)
  );
}

function formatByExtension(fileName: string | undefined): Format | undefined {
  return FORMATS.find((format) => format.extensions.includes(extensionOf(fileName)));
}

/** The format to write: the one named, or else that of the output's extension. */
export function outputFormat(name: string | undefined, fileName: string | undefined): Format {
  if (name !== undefined) return formatNamed(name);
  const output = fileName === undefined ? "an output with no name" : quote(fileName);
  return formatByExtension(fileName) ?? fail("bad-argument", `cannot tell the format of ${output}; ${choices()}`);
}

/** The format to read: the one named, or else by content, or else by extension. */
export async function inputFormat(name: string | undefined, source: Source | Folder): Promise<Format> {
  if (name !== undefined) return formatNamed(name);
  if (isFolder(source)) return source.files.length === 1 ? inputFormat(name, source.files[0]) : rosbag2;
  const start = await readUpTo(source, 0, SNIFFED_BYTES);
  const found = FORMATS.find((format) => format.matches(start)) ?? formatByExtension(source.name);
  if (found) return found;
  const problem = source.size === 0 ? "it is empty" : "neither its first bytes nor its extension tell its format";
  return fail("unsupported", `cannot read ${source.name ?? "the input"}: ${problem}; ${choices()}`);
}
