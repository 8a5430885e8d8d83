import { join } from "node:path";
import type { Claims } from "../conformance/runner/cases.js";
import { type Program, VERDICTS } from "../conformance/runner/judge.js";
import type { Failure, Report } from "../conformance/runner/report.js";
import { runProgram } from "../conformance/runner/run.js";
import { formatNamed } from "../formats/built-in.js";
import { commandProgram } from "../node/run-command.js";
import type { CloudFormat } from "../src/codec/format.js";
import { counted, fail, printable } from "../src/errors.js";
import { saveFile, saveJson } from "./conformance-files.js";
import { interruption, print, showStatus, table } from "./terminal.js";

/** The flags of `conformance --command`. */
export interface RunFlags extends Claims {
  command: string;
  from: string;
  to?: string;
  seed: number;
  runs: number;
  tolerance?: number;
  timeout: number;
  save: string;
  json?: boolean;
}

type SavedFailure = Omit<Failure, "input" | "expected"> & { file: string };

function cloudFormat(name: string): CloudFormat {
  const format = formatNamed(name);
  if (format.kind === "cloud") return format;
  return fail("bad-argument", `--command tests files of one cloud; for ${format.name}, use --write-vectors`);
}

async function save(
  { input, expected, ...failure }: Failure,
  folder: string,
  from: CloudFormat,
): Promise<SavedFailure> {
  const stem = join(folder, `${failure.verdict}-${failure.features.join("+")}`);
  const file = stem + from.extensions[0];
  await saveFile(file, input);
  await saveJson(`${stem}.json`, { ...failure, cloud: expected });
  return { ...failure, file };
}

function describe({ totals, features, abandoned }: Report, failures: readonly SavedFailure[], seed: number): string {
  const heads = VERDICTS.map((verdict) => (verdict === "wrong" ? "silently wrong" : verdict.replace("-", " ")));
  const rows = features.map((row) => [row.feature, ...VERDICTS.map((verdict) => row[verdict])]);
  const cases = VERDICTS.reduce((sum, verdict) => sum + totals[verdict], 0);
  return [
    table([["feature", ...heads], ...rows]),
    ...failures.map(
      ({ verdict, features, cases, detail = "", file }) =>
        `${verdict}: ${features.join(" + ")} (${counted(cases, "case")})\n  ${printable(detail)}\n  ${file}`,
    ),
    ...abandoned.map((encoding) => `the plainest ${encoding} file failed, so no other was tried`),
    `${totals.right} of ${counted(cases, "case")} right (seed ${seed})`,
  ].join("\n\n");
}

/** Tests a command, saves its smallest failing files and prints the table. */
export async function runCommand(flags: RunFlags): Promise<void> {
  const { command, seed } = flags;
  const [from, to] = [cloudFormat(flags.from), cloudFormat(flags.to ?? flags.from)];
  const run = commandProgram(command, {
    from: from.extensions[0],
    to: to.extensions[0],
    timeoutSeconds: flags.timeout,
    signal: interruption(),
  });
  let started = 0;
  const program: Program = (input) => {
    showStatus(`run ${++started}`);
    return run(input);
  };
  const report = await runProgram(program, { ...flags, from, to });
  const failures: SavedFailure[] = [];
  for (const failure of report.failures) failures.push(await save(failure, flags.save, from));
  const json = { command, from: from.name, to: to.name, seed, ...report, failures };
  print(flags.json ? JSON.stringify(json, undefined, 2) : describe(report, failures, seed));
  if (failures.length > 0) process.exitCode = 1;
}
