import { type Command, InvalidArgumentError, Option } from "commander";
import type { ColumnOptions, RecordingOptions } from "../src/codec/options.js";
import type { Limits } from "../src/limits.js";
import { progressBar } from "./progress.js";
import { printWarning } from "./terminal.js";

/** Parses a flag's value as a whole number from 0. */
export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

/** Parses a flag's value as a number above 0. */
export function positiveNumber(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError("Expected a number above 0.");
  return Number(text);
}

/** Parses a comma-separated value, and adds it to those of earlier flags of the same name. */
export function list(text: string, earlier: readonly string[] = []): string[] {
  const items = text.split(",").map((item) => item.trim());
  if (items.includes("")) throw new InvalidArgumentError("Expected names separated by commas.");
  return [...earlier, ...items];
}

function limit(text: string, earlier: Limits = {}): Limits {
  const [, name, value] = /^(maxHeaderBytes|maxFields|maxDecompressedBytes)=(\d+)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Expected maxHeaderBytes=N, maxFields=N or maxDecompressedBytes=N.");
  return { ...earlier, [name]: Number(value) };
}

/** The flags of every command that reads files. */
export interface ReadingFlags extends ColumnOptions {
  from?: string;
  skipDamaged?: boolean;
  limit?: Limits;
}

/** Adds the flags of every command that reads files. */
export function addReadingFlags(command: Command): Command {
  return addRecordingFlags(command)
    .option("--columns <names>", "the columns of text or raw records, as in x,y,z,_,ring:uint16 (_ skips one)", list)
    .addOption(new Option("--decimal <mark>", "the decimal mark of a text file").choices(["point", "comma"]));
}

/** Adds those of them that apply to recordings. */
export function addRecordingFlags(command: Command): Command {
  return command
    .option("--from <format>", "the input's format, where neither content nor extension tells it")
    .option("--skip-damaged", "warn of a damaged chunk or message and go on")
    .option("--limit <name=N>", "raise maxHeaderBytes, maxFields or maxDecompressedBytes", limit);
}

/** The library's options for those flags, with warnings and progress going to the terminal. */
export function readingOptions(flags: ReadingFlags): RecordingOptions & ColumnOptions {
  const { from, skipDamaged, limit: limits, columns, decimal } = flags;
  return { format: from, skipDamaged, limits, columns, decimal, onWarning: printWarning, onProgress: progressBar() };
}
