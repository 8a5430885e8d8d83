import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Claims } from "../conformance/runner/cases.js";
import type { Program } from "../conformance/runner/judge.js";
import type { Failure, Report } from "../conformance/runner/report.js";
import { runProgram } from "../conformance/runner/run.js";
import { mediumOf } from "../conformance/vectors/medium.js";
import { vectors } from "../conformance/vectors/vectors.js";
import { encodeText } from "../src/bytes/text.js";
import { writeSafely } from "./file-sink.js";
import { attempt } from "./io-error.js";
import { commandProgram } from "./run-command.js";

async function saveFile(path: string, bytes: Uint8Array): Promise<void> {
  await attempt("write", path, () => mkdir(dirname(path), { recursive: true }));
  await writeSafely(path, async (sink) => sink.write(bytes, 0));
}

function saveJson(path: string, value: unknown): Promise<void> {
  return saveFile(path, encodeText(`${JSON.stringify(value, undefined, 2)}\n`));
}

/** Writes each vector with its JSON beside it, and an `index.json` that lists the JSON files. It returns that index. */
export async function writeVectors(folder: string): Promise<{ version: number; vectors: string[] }> {
  const index = { version: 1, vectors: [] as string[] };
  for await (const { name, files, expected } of vectors()) {
    for (const [path, bytes] of Object.entries(files)) await saveFile(join(folder, path), bytes);
    await saveJson(join(folder, `${name}.json`), expected);
    index.vectors.push(`${name}.json`);
  }
  await saveJson(join(folder, "index.json"), index);
  return index;
}

/** Which command is tested, and how. */
export interface CommandTest extends Claims {
  command: string;
  from: string;
  to?: string;
  seed: number;
  runs: number;
  tolerance?: number;
  /** In seconds, for each run. */
  timeout: number;
  /** The folder for the smallest failing files. */
  save: string;
}

/** How a command did. Each failure names the file that shows it. */
export interface CommandReport extends Omit<Report, "failures"> {
  command: string;
  from: string;
  to: string;
  seed: number;
  failures: (Omit<Failure, "input" | "expected"> & { file: string })[];
}

/** Tests a command and saves its smallest failing files. `onRun` is called as each run starts. */
export async function testCommand(test: CommandTest, signal: AbortSignal, onRun: () => void): Promise<CommandReport> {
  const { command, seed } = test;
  const [from, to] = [await mediumOf(test.from), await mediumOf(test.to ?? test.from)];
  const run = commandProgram(command, {
    from: from.extension,
    to: to.extension,
    timeoutSeconds: test.timeout,
    signal,
  });
  const program: Program = (input) => {
    onRun();
    return run(input);
  };
  const report = await runProgram(program, { ...test, from, to });
  const failures: CommandReport["failures"] = [];
  for (const { input, expected, ...failure } of report.failures) {
    const stem = join(test.save, `${failure.verdict}-${failure.features.join("+").replaceAll("/", "-")}`);
    const file = stem + from.extension;
    await saveFile(file, input);
    await saveJson(`${stem}.json`, { ...failure, cloud: expected });
    failures.push({ ...failure, file });
  }
  return { command, from: from.name, to: to.name, seed, ...report, failures };
}
