import { spawn } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { NoOutput, Outcome, Program } from "../conformance/runner/judge.js";
import { checkAborted, fail, messageOf, PointfieldError, quote } from "../src/errors.js";
import { attempt } from "./io-error.js";

const WORD_PART = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(["'\s])|([^"'\s])|(\s+)|(["'])/gs;

/** Splits a command at white space, except in quotes. Nothing is expanded, and a Windows path keeps its `\`. */
export function splitCommand(command: string): string[] {
  const words: string[] = [];
  let isInWord = false;
  for (const [, single, double, escaped, plain, space, stray] of command.matchAll(WORD_PART)) {
    if (stray) fail("bad-argument", `the command has a ${stray} that is never closed`);
    if (!space) {
      if (!isInWord) words.push("");
      words[words.length - 1] += single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain;
    }
    isInWord = !space;
  }
  return words;
}

interface RunOptions {
  timeoutSeconds: number;
  signal?: AbortSignal;
}

const KEPT_CHARACTERS = 4000;
// How a wrapper script reports that its child died of SIGILL, SIGABRT, SIGBUS, SIGFPE, SIGKILL or SIGSEGV.
const CRASH_STATUSES = [132, 134, 135, 136, 137, 139];
const FIRST_WINDOWS_EXCEPTION = 0xc000_0000;
const HAS_GROUPS = process.platform !== "win32";

// Resolves to nothing where the command exits with 0.
function runWords([file, ...args]: string[], { timeoutSeconds, signal }: RunOptions): Promise<NoOutput | undefined> {
  return new Promise((resolve, reject) => {
    // In a process group of its own, so that whatever it starts can be ended with it, and nothing else is.
    const child = spawn(file, args, { stdio: ["ignore", "ignore", "pipe"], detached: HAS_GROUPS });
    let said = "";
    let isLate = false;
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      said = (said + text).slice(-KEPT_CHARACTERS);
    });
    const end = (): void => {
      try {
        if (child.pid !== undefined) process.kill(HAS_GROUPS ? -child.pid : child.pid, "SIGKILL");
      } catch {
        // It has ended by itself.
      }
      child.stderr.destroy();
    };
    const giveUp = (): void => {
      isLate = true;
      end();
    };
    const timer = setTimeout(giveUp, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));
    signal?.addEventListener("abort", end);
    child.on("error", (cause) => {
      reject(new PointfieldError("bad-argument", `cannot run ${quote(file)}: ${messageOf(cause)}`, { cause }));
    });
    child.on("close", (status, killer) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      const lines = said.trim().split("\n");
      const detail = [killer ?? `exit status ${status}`, lines.at(-1)].filter(Boolean).join(": ");
      const stderr = lines.length > 1 ? said.trim() : undefined;
      const isCrash = status === null || CRASH_STATUSES.includes(status) || status >= FIRST_WINDOWS_EXCEPTION;
      if (isLate) resolve({ kind: "timed-out", detail: `still running after ${timeoutSeconds} s` });
      else resolve(status === 0 ? undefined : { kind: isCrash ? "crashed" : "refused", detail, stderr });
    });
  });
}

/** A command as a program under test. Each run has a new temporary folder for `{in}` and `{out}`. */
export function commandProgram(command: string, options: RunOptions & { from: string; to: string }): Program {
  const words = splitCommand(command);
  for (const place of ["{in}", "{out}"]) {
    if (!words.some((word) => word.includes(place))) fail("bad-argument", `the command has no ${place}`);
  }
  return async (bytes) => {
    checkAborted(options.signal);
    const folder = await attempt("write in", tmpdir(), () => mkdtemp(join(tmpdir(), "pointfield-")));
    const [input, output] = [join(folder, `in${options.from}`), join(folder, `out${options.to}`)];
    try {
      await attempt("write", input, () => writeFile(input, bytes));
      const filled = words.map((word) => word.replace(/\{(?:in|out)\}/g, (at) => (at === "{in}" ? input : output)));
      const failure = await runWords(filled, options);
      checkAborted(options.signal);
      // The folder's name differs from run to run, and a report should not.
      const placeless = (text: string): string => text.replaceAll(join(folder, "/"), "");
      if (failure)
        return { ...failure, detail: placeless(failure.detail), stderr: failure.stderr && placeless(failure.stderr) };
      return await readFile(output).then(
        (written): Outcome => ({ kind: "output", bytes: written }),
        (): Outcome => ({ kind: "refused", detail: "exit status 0, but no output file" }),
      );
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  };
}
