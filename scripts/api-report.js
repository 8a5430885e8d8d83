// Writes api-report.md from dist/: every export with the types that it reaches, and every command with its flags.
// With --check, fails where the file would change. It always fails where a signature is of no use to a caller.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { faultsOf } from "./api-faults.js";

const REPORT = "api-report.md";
const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));

const NAMESPACE = /^(declare namespace \w+ \{\n {4}export \{\n)(.*?)(\n {4}\})/gms;

// Sorted, like the flags, so that moving a file or regrouping the help changes no line.
function sortedNamespace(_, start, names, end) {
  return start + names.split(",\n").sort().join(",\n") + end;
}

/** One namespace lists each entry's names. The declarations stand once, whichever entries share them. */
function declarations() {
  const folder = mkdtempSync(resolve("dist/api-"));
  const entry = join(folder, "entries.d.ts");
  const lines = Object.entries(exports)
    .filter(([, { types }]) => types)
    .map(([path, { types }]) => {
      const name = `pointfield${path.slice(1).replace("/", "_")}`;
      return `import * as ${name} from "../../${types.replace(/\.d\.ts$/, ".js")}"; export { ${name} };`;
    });
  writeFileSync(entry, lines.join("\n"));
  const compilerOptions = { target: "es2022", module: "nodenext", strict: true, types: [], skipLibCheck: true };
  const silent = { default: { logLevel: "none" } };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: { enabled: true, includeForgottenExports: true, reportFolder: folder, reportTempFolder: folder },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  try {
    const messageCallback = (message) => {
      message.handled = message.logLevel !== "error";
    };
    if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
      throw new Error("extraction failed");
    const [, code] = /```ts\n(.*)```/s.exec(readFileSync(join(folder, "pointfield.api.md"), "utf8"));
    return code
      .replace(/^ *\/\/.*\n/gm, "")
      .replace(NAMESPACE, sortedNamespace)
      .trim();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The terms of one section of a command's help, each with its choices and default but not its wording. */
function termsOf(help, heading) {
  const sections = help.split("\n\n").filter((section) => heading.test(section.split("\n")[0]));
  return sections.flatMap((section) =>
    section
      .split(/\n {2}(?=\S)/)
      .slice(1)
      .map((item) => {
        const [term, ...words] = item.split(/\s{2,}/);
        return [term, ...(words.join(" ").match(/\((choices|default): [^)]*\)/g) ?? [])].join(" ");
      }),
  );
}

function commands(...path) {
  const help = execFileSync(process.execPath, [bin.pointfield, ...path, "--help"], { encoding: "utf8" });
  const flags = termsOf(help, /^(?!Examples).*:$/)
    .filter((term) => term.startsWith("-"))
    .sort();
  const names = termsOf(help, /^Commands:$/).map((term) => term.split(/[ |]/)[0]);
  const own = [/^Usage: (.*)/.exec(help)[1], ...flags].join("\n  ");
  return [own, ...names.filter((name) => name !== "help").map((name) => commands(...path, name))].join("\n\n");
}

const library = declarations();
const report = `# The public API

\`npm run api\` writes this file, and CI fails where it is out of date. A removed or narrowed line breaks users' programs.

## Library

Each namespace lists the exports of one entry: \`pointfield_ops\` is \`pointfield/ops\`.
\`_2\` marks the second declaration of a name.

\`\`\`ts
${library}
\`\`\`

## Command line

\`\`\`
${commands()}
\`\`\`
`;

for (const fault of faultsOf(library)) {
  console.error(fault);
  process.exitCode = 1;
}
if (!process.argv.includes("--check")) writeFileSync(REPORT, report);
else if (
  spawnSync("diff", ["-u", REPORT, "-"], { input: report, stdio: ["pipe", "inherit", "inherit"] }).status !== 0
) {
  console.error(`The public API differs from ${REPORT}. If that is meant and breaks nothing, run: npm run api`);
  process.exitCode = 1;
}
