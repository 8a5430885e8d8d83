import type { PointfieldError } from "../node.js";
import { respellOptions } from "../src/codec/advice.js";
import { printable } from "../src/errors.js";

const CLEAR_LINE = "\r\x1b[K";
/** The exit status after bad data or a failed check. */
export const EXIT_BAD_DATA = 1;
/** The exit status after wrong usage. */
export const EXIT_BAD_USAGE = 2;
let hasStatus = false;
let isQuiet = false;
let flags: ReadonlyMap<string, string> = new Map();

/** Sets the flag that stands for each option in the library's messages. */
export function spellOptionsAs(spellings: ReadonlyMap<string, string>): void {
  flags = spellings;
}

/** A message of the library's, with flags in place of the options that it names. */
export function withFlags(message: string): string {
  return respellOptions(message, (name) => flags.get(name));
}

/** Leaves out progress and the lines that only say that all went well. */
export function beQuiet(): void {
  isQuiet = true;
}

/** Shows one line that the next replaces. Only a terminal gets it. */
export function showStatus(line: string): void {
  if (!process.stderr.isTTY || isQuiet) return;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  hasStatus = true;
}

/** Removes the status line. */
function clearStatus(): void {
  if (hasStatus) process.stderr.write(CLEAR_LINE);
  hasStatus = false;
}

function printTo(stream: NodeJS.WriteStream, text: string): void {
  clearStatus();
  stream.write(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** Prints a result. Control characters from a user's data are spelled out, in a way that is also valid JSON. */
export function print(text: string): void {
  printTo(process.stdout, text);
}

/** Prints that all went well, unless that is not wanted. */
export function printSuccess(text: string): void {
  if (!isQuiet) print(text);
}

/** Prints a warning or a loss. */
export function printWarning({ message }: { message: string }): void {
  printTo(process.stderr, `warning: ${printable(withFlags(message))}`);
}

/** Prints why a command failed. */
export function printError(message: string): void {
  printTo(process.stderr, `error: ${withFlags(message)}`);
}

/** A message with the name of the file that it is about, if it is about one of several and does not start with it. */
export function about(file: string | undefined, message: string): string {
  if (file === undefined || [`${file}:`, `cannot read ${file}:`].some((start) => message.startsWith(start)))
    return message;
  return `${printable(file)}: ${message}`;
}

/** Prints an error of the library's, and sets the exit status unless an earlier one has. */
export function printFailure({ code, message }: PointfieldError, file?: string): void {
  printError(about(file, message));
  process.exitCode ??= code === "bad-argument" ? EXIT_BAD_USAGE : EXIT_BAD_DATA;
}

/** Rows as aligned columns. Numbers stand to the right. */
export function table(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths = cells[0].map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i]?.length ?? 0), 0));
  const isNumeric = widths.map((_, i) => rows.length > 1 && rows.slice(1).every((row) => typeof row[i] === "number"));
  const pad = (cell: string, i: number): string => (isNumeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]));
  return cells.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

const GRACE_MS = 200;
let interruptedBy: NodeJS.Signals | undefined;

/** Once an interrupted job has cleaned up, ends a process that a silent pipe keeps alive. */
export function endIfInterrupted(): void {
  if (interruptedBy) setTimeout(() => process.kill(process.pid, interruptedBy), GRACE_MS).unref();
}

/** A signal that fires on Ctrl-C, so that a job can remove its partial file. A second Ctrl-C ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const [name, number] of [
    ["SIGHUP", 1],
    ["SIGINT", 2],
    ["SIGTERM", 15],
  ] as const) {
    process.once(name, () => {
      process.exitCode = 128 + number;
      controller.abort();
      interruptedBy = name;
    });
  }
  return controller.signal;
}
