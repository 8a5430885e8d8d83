import { untilAborted } from "../abort.js";
import type { Folder, FolderInput } from "../bytes/folder.js";
import { isFolder, onlyFile, sourceOrFolderOf } from "../bytes/folder.js";
import type { Input, Source } from "../bytes/source.js";
import { extensionOf, readUpTo } from "../bytes/source.js";
import type { Codecs, Format } from "../codec/format.js";
import { fail, quote } from "../errors.js";

/** How much of a file tells its format. */
export const SNIFFED_BYTES = 4096;

function choices({ formats }: Codecs): string {
  return `the formats are ${formats.map((format) => format.name).join(", ")}`;
}

/** The format that has this name or extension. */
export function formatNamed(codecs: Codecs, name: string): Format {
  const plain = name.toLowerCase().replace(/^\./, "");
  return (
    codecs.formats.find((format) => format.name === plain || format.extensions.includes(`.${plain}`)) ??
    fail("bad-argument", `there is no format ${quote(name)}; ${choices(codecs)}`)
  );
}

/** The format whose mark a file's first bytes have. */
export function formatByContent({ formats }: Codecs, start: Uint8Array): Format | undefined {
  return formats.find((format) => format.matches?.(start));
}

/** The format that a file's name stands for. */
export function formatByExtension({ formats }: Codecs, fileName: string | undefined): Format | undefined {
  return formats.find((format) => format.extensions.includes(extensionOf(fileName)));
}

/** The format whose recordings are folders. */
export function folderFormat({ formats }: Codecs): Format | undefined {
  return formats.find((format) => format.kind === "recording" && format.openFolder);
}

/** The format to write: the one named, or else that of the output's extension. `advice` is a clause for the error. */
export function outputFormat(
  codecs: Codecs,
  name: string | undefined,
  fileName: string | undefined,
  advice = "",
): Format {
  if (name !== undefined) return formatNamed(codecs, name);
  const output = fileName === undefined ? "an output with no name" : quote(fileName);
  return (
    formatByExtension(codecs, fileName) ??
    fail("bad-argument", `cannot tell the format of ${output}${advice}; ${choices(codecs)}`)
  );
}

/** An input whose format is known. */
export interface KnownInput {
  readonly source: Source | Folder;
  readonly format: Format;
}

/** Tells an input's format: the one named, or else by content, or else by extension. */
export async function identify(
  codecs: Codecs,
  input: Input | FolderInput,
  name: string | undefined,
  signal: AbortSignal | undefined,
): Promise<KnownInput> {
  const source = await sourceOrFolderOf(input, signal);
  return {
    source,
    format: name === undefined ? await untilAborted(tellFormat(codecs, source), signal) : formatNamed(codecs, name),
  };
}

async function tellFormat(codecs: Codecs, source: Source | Folder): Promise<Format> {
  const ofFolders = folderFormat(codecs);
  if (isFolder(source) && source.files.length !== 1 && ofFolders?.kind === "recording") {
    const names = source.files.map(({ name = "" }) => name.replace(/^.*[/\\]/s, ""));
    const hasClouds = names.some((name) => formatByExtension(codecs, name)?.kind === "cloud");
    if (!hasClouds || names.some((name) => ofFolders.folderFiles?.test(name))) return ofFolders;
    fail("not-found", `${source.name ?? "the input"} is a folder of cloud files, and no rosbag2; name one of them`);
  }
  const file = onlyFile(source);
  const start = await readUpTo(file, 0, SNIFFED_BYTES);
  const named = formatByExtension(codecs, file.name);
  const marked = formatByContent(codecs, start);
  // A user's format that only its extension tells still comes before a built-in one.
  const found = named?.isCustom && !named.matches && !marked?.isCustom ? named : (marked ?? named);
  if (found) return found;
  const problem = file.size === 0 ? "it is empty" : "neither its first bytes nor its extension tell its format";
  return fail("unsupported", `cannot read ${file.name ?? "the input"}: ${problem}; ${choices(codecs)}`);
}

/** What a message calls a file of this format: "a pcd file". */
export function fileOf({ name, kind }: Format): string {
  return `${/^(?:[aeiou]|mcap|xyz)/.test(name) ? "an" : "a"} ${name} ${kind === "cloud" ? "file" : "recording"}`;
}
