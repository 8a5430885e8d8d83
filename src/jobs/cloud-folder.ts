import type { FolderInput } from "../bytes/folder.js";
import type { Source } from "../bytes/source.js";
import { sourceOf } from "../bytes/source.js";
import type { CodecOptions } from "../codec/custom-codecs.js";
import type { Codecs, Format } from "../codec/format.js";
import type { JobOptions } from "../codec/options.js";
import { printable, quote } from "../errors.js";
import { formatByExtension, formatNamed } from "../io/tell-format.js";

/** Which files of a folder are its clouds. */
export interface CloudFilesOptions extends Pick<JobOptions, "onWarning" | "signal">, Pick<CodecOptions, "formats"> {
  /** Only the files with this format's extension or, if none has it, all. */
  from?: string;
}

const MOST_NAMED = 3;

const lastPart = (path = ""): string => path.replace(/^.*[/\\]/s, "");
const isShown = (path: string | undefined): boolean => !lastPart(path).startsWith(".");

/**
 * The cloud files among a folder's `files`, with numbers in their names in order. There are none where the folder is a
 * recording, or has one file, for which it stands. What is passed over gets a warning, as do `subfolders`.
 */
export function chooseCloudFiles<File extends { readonly name?: string }>(
  codecs: Codecs,
  { name, files, subfolders = [] }: { name?: string; files: readonly File[]; subfolders?: readonly string[] },
  { from, onWarning }: CloudFilesOptions,
): File[] {
  const named = from === undefined ? undefined : formatNamed(codecs, from);
  const shown = sorted(
    files.filter((file) => isShown(file.name)),
    withDecimals,
  );
  const isOfRecording = (file: File): boolean =>
    codecs.formats.some((format) => format.kind === "recording" && format.folderFiles?.test(lastPart(file.name)));
  if (files.length < 2 || named?.kind === "recording") return [];
  const warn = (message: string): void => onWarning?.({ code: "ignored", message });
  const folder = printable(name ?? "the folder");

  const formats = shown.map((file) => formatByExtension(codecs, file.name));
  if (!named && shown.some(isOfRecording)) {
    const cloud = formats.find(isSurelyCloud);
    if (cloud) warn(`${folder} is read as a recording, so its ${cloud.name} files are not; \`from\` chooses those`);
    return [];
  }
  const wanted = named ? [named] : likelyFormats(shown, formats);
  const takesAll = named !== undefined && !formats.includes(named);
  const isWanted = formats.map((format) => takesAll || (format !== undefined && wanted.includes(format)));
  const chosen = shown.filter((_, i) => isWanted[i]);
  const others = [
    ...shown.flatMap((file, i) => (isWanted[i] ? [] : lastPart(file.name))),
    ...subfolders.filter(isShown).map((each) => `${each}/`),
  ];
  if (chosen.length > 0 && others.length > 0) {
    const rest = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : "";
    const read = `only the ${wanted.map((format) => format.name).join(" and ")} files of ${folder}`;
    warn(`${read} are read, not ${others.slice(0, MOST_NAMED).map(quote).join(", ")}${rest}`);
  }
  if (sorted(chosen, String).some((file, i) => file !== chosen[i])) {
    warn(`the stamps in the names of ${folder} differ in length, and are sorted as decimals: .25 before .5`);
  }
  return chosen;
}

function sorted<File extends { readonly name?: string }>(
  files: readonly File[],
  keyOf: (name: string) => string,
): File[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return files.toSorted((a, b) => compare(keyOf(a.name ?? ""), keyOf(b.name ?? "")));
}

function withDecimals(name: string): string {
  return name.replace(/(?<=\d{9}\.)\d+/g, (fraction) => fraction.padEnd(9, "0"));
}

function isSurelyCloud(format: Format | undefined): boolean {
  return format?.kind === "cloud" && format.matches !== undefined && format.writer?.kind !== "picture";
}

// A .txt, .csv, .bin or .png is as often a data set's notes, poses or previews, so only the commonest kind counts.
// So it is where a name comes in two formats, which are then the same clouds converted.
function likelyFormats(
  files: readonly { readonly name?: string }[],
  formats: readonly (Format | undefined)[],
): Format[] {
  const counts = new Map<Format, number>();
  for (const format of formats) {
    if (format?.kind === "cloud" && format.reader) counts.set(format, (counts.get(format) ?? 0) + 1);
  }
  const sure = [...counts.keys()].filter(isSurelyCloud);
  const stems = files.flatMap(({ name }, i) =>
    isSurelyCloud(formats[i]) ? lastPart(name).replace(/\.[^.]*$/, "") : [],
  );
  if (sure.length > 0 && new Set(stems).size === stems.length) return sure;
  const [commonest] = [...counts]
    .filter(([format]) => sure.length === 0 || sure.includes(format))
    .sort(([, a], [, b]) => b - a);
  return commonest ? [commonest[0]] : [];
}

/** The same, of a folder that a program has listed. */
export async function cloudFilesIn(codecs: Codecs, folder: FolderInput, options: CloudFilesOptions): Promise<Source[]> {
  // A stream can be read only once, so no file is opened until it is chosen.
  const files = Array.from(folder.files, (input) => {
    const name = input instanceof URL ? input.pathname : (Object(input) as { name?: string }).name;
    return { name, input };
  });
  const sources: Source[] = [];
  for (const { input } of chooseCloudFiles(codecs, { name: folder.name, files }, options)) {
    sources.push(await sourceOf(input, options.signal));
  }
  return sources;
}
