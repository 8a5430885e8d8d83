// Writes api-report.md from dist/: every export with the types that it reaches, and every command with its flags.
// With --check, fails where the file would change.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const REPORT = "api-report.md";
const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));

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
    return code.replace(/^ *\/\/.*\n/gm, "").trim();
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
  const flags = termsOf(help, /^(?!Examples).*:$/).filter((term) => term.startsWith("-"));
  const names = termsOf(help, /^Commands:$/).map((term) => term.split(/[ |]/)[0]);
  const own = [/^Usage: (.*)/.exec(help)[1], ...flags].join("\n  ");
  return [own, ...names.filter((name) => name !== "help").map((name) => commands(...path, name))].join("\n\n");
}

const report = `# The public API

\`npm run api\` writes this file, and CI fails where it is out of date. A removed or narrowed line breaks users' programs.

## Library

Each namespace lists the exports of one entry: \`pointfield_ops\` is \`pointfield/ops\`. A type that no namespace lists
cannot be imported, but its shape is promised all the same. \`_2\` marks the second declaration of a name.

\`\`\`ts
${declarations()}
\`\`\`

## Command line

\`\`\`
${commands()}
\`\`\`
`;

if (!process.argv.includes("--check")) writeFileSync(REPORT, report);
else if (
  spawnSync("diff", ["-u", REPORT, "-"], { input: report, stdio: ["pipe", "inherit", "inherit"] }).status !== 0
) {
  console.error(`The public API differs from ${REPORT}. If that is meant and breaks nothing, run: npm run api`);
  process.exitCode = 1;
}
