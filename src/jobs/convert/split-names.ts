import { type FolderSink, isFolderSink, type Sink } from "../../bytes/sink.js";
import type { RecordingFormat } from "../../codec/format.js";
import { counted, fail, printable } from "../../errors.js";
import type { PartsFolder } from "../../io/destination.js";
import { stemOf } from "./file-names.js";
import type { ConversionRequest } from "./plan.js";

const DIGITS = 6;

/** The numbered outputs of a split recording. */
export interface Parts {
  nameOf(number: number): string;
  use<T>(number: number, write: (output: Sink | FolderSink) => Promise<T>): Promise<T>;
  /** Warns of the parts that an earlier run left after the first `count`, which would pass for more of this one. */
  warnOfOlder(count: number): void;
}

/** Names the parts: beside a file after that file, and in a folder after the input. No input may be among them. */
export async function planParts(request: ConversionRequest<RecordingFormat>): Promise<Parts> {
  const { inputs, destination, format, options } = request;
  const folder = (await destination.parts?.()) ?? (await partsOfSink(request));
  const named = destination.isFolder ? (inputs.length === 1 && inputs[0].source.name) || "" : (destination.name ?? "");
  const ownEnding = destination.isFolder ? format.extensions[0] : (/(?<=[^/\\])\.[^./\\]*$/.exec(named)?.[0] ?? "");
  const ending = format.writer?.writesFolder ? "" : ownEnding;
  const { shard } = options;
  const ofShard = shard ? `_of${shard.count}_${String(shard.index).padStart(String(shard.count).length, "0")}` : "";
  const stem = `${stemOf(named).replace(/^\.+/, "") || "part"}_`;
  const start = `${stem.slice(0, -1)}${ofShard}_`;
  const fileOf = (number: number): string => `${start}${String(number).padStart(DIGITS, "0")}${ending}`;

  // In lower case, since some file systems do not tell it from upper case.
  const numberOf = (name: string): number => Number(/^\d+/.exec(name.slice(start.length)));
  const older = folder.names.filter((name) => name.toLowerCase() === fileOf(numberOf(name)).toLowerCase()).sort();
  // Keeping it as `.orig` would not do: it is still being read when the part is whole.
  for (const name of older.filter((each) => folder.isInput(each))) {
    fail(
      "bad-argument",
      `a part could replace ${printable(folder.pathOf(name))}, which is an input; name another output`,
    );
  }
  return {
    nameOf: (number) => folder.pathOf(fileOf(number)),
    use: (number, write) => folder.use(fileOf(number), write),
    warnOfOlder(count) {
      const left = older.filter((name) => numberOf(name) >= count);
      if (left.length === 0) return;
      const which = `${counted(left.length, "part")} of an earlier run, from ${printable(folder.pathOf(left[0]))} on`;
      options.onWarning?.({ code: "ignored", message: `${which}, ${left.length === 1 ? "is" : "are"} left in place` });
    },
  };
}

async function partsOfSink({ destination, format }: ConversionRequest<RecordingFormat>): Promise<PartsFolder> {
  if (format.writer?.writesFolder) fail("bad-argument", `each part of ${format.name} is a folder, which needs a path`);
  if (!destination.isFolder)
    fail("bad-argument", "a split recording is several files, so the output must be a path or a folder");
  return {
    names: [],
    isInput: () => false,
    pathOf: (name) => name,
    use: (name, write) =>
      destination.use((output) => (isFolderSink(output) ? output.writeFile(name, write) : write(output))),
  };
}
