import { exec, type SpawnSyncReturns, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "../support/tools.js";
import { commandLines, PAGES } from "./pages.js";

const SAMPLE = "examples/sample.bag";

/** A block that starts with an import is a whole program. Any other is a fragment. */
function programsOf({ path, blocks }) {
  return blocks
    .filter(({ language, code }) => ["ts", "js"].includes(language) && code.startsWith("import "))
    .map(({ language, code }, index) => ({ name: `${basename(path, ".md")}-${index}`, language, code }));
}

/** Whether a program needs the sample at most: it declares no value, and names no file or page of the reader's. */
const canRun = ({ code }) =>
  !/^declare |\b(document|window|location|self)\./m.test(code) &&
  (code.includes(SAMPLE) || !/"[^"\s]*\.[a-z]\w+"/.test(code));

// A project of a user's, in which pointfield is installed.
const project = mkdtempSync(join(tmpdir(), "pointfield-docs-"));
let compiled: SpawnSyncReturns<string>;

beforeAll(() => {
  mkdirSync(join(project, "node_modules"));
  symlinkSync(ROOT, join(project, "node_modules/pointfield"));
  for (const name of ["@types", "@foxglove", "three", "fast-check", "roslib"]) {
    symlinkSync(join(ROOT, "node_modules", name), join(project, "node_modules", name));
  }
  cpSync(join(ROOT, "examples"), join(project, "source"), { recursive: true });
  for (const { name, language, code } of PAGES.flatMap(programsOf)) {
    writeFileSync(join(project, "source", `${name}.${language}`), code);
  }
  const compilerOptions = {
    ...{ target: "es2022", module: "nodenext", types: ["node"], rootDir: "source", outDir: "built" },
    ...{ strict: true, checkJs: true, skipLibCheck: true },
  };
  writeFileSync(join(project, "package.json"), JSON.stringify({ type: "module" }));
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["source"] }));
  compiled = spawnSync(join(ROOT, "node_modules/.bin/tsc"), { cwd: project, encoding: "utf8" });
});

afterAll(() => rmSync(project, { recursive: true, force: true }));

/** A folder that holds only the sample, and a shell in it that throws where a line fails. */
function workspace() {
  const cwd = mkdtempSync(join(project, "work-"));
  cpSync(join(ROOT, SAMPLE), join(cwd, SAMPLE));
  const env = { ...process.env, ROOT, PATH: `${dirname(process.execPath)}:${process.env.PATH}` };
  const prelude = 'set -o pipefail; pointfield() { node "$ROOT/dist/bin/pointfield.js" "$@"; }';
  return {
    has: (path) => existsSync(join(cwd, path)),
    shell: async (line) => (await promisify(exec)(`${prelude}; ${line}`, { cwd, env, shell: "bash" })).stdout,
  };
}

test("the examples and the manual's programs type-check", () => {
  expect(compiled.stdout).toBe("");
  expect(compiled.status).toBe(0);
});

const OUTPUTS = {
  "conformance.js": /^roundTrip: .* is 0, not -0\n.*\npassed: roundTrip, /s,
  "convert.js": /has 3 messages\nsweep.ply equals .*lost \(field\): .*ring.*refused as lossy\n$/s,
  "decode-messages.js": /^(lidar #\d: 11520 points, the nearest at \d\.\d\d m\n){3}$/,
  "live.js": /^usage: /, // live.slow.ts gives it a server
  "three.js": /^\d{4,5} points within \d+\.\d m\n$/,
};

test.concurrent.for(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js")))(
  "examples/%s runs",
  async (name, { expect }) => {
    expect(Object.keys(OUTPUTS)).toContain(name);
    expect(await workspace().shell(`node "$ROOT/examples/${name}"`)).toMatch(OUTPUTS[name]);
  },
);

test.concurrent.for(PAGES.flatMap(programsOf).filter(canRun))("the program $name runs", async (program, { expect }) => {
  const output = await workspace().shell(`node ../built/${program.name}.js`);
  expect(output !== "").toBe(program.code.includes("console.log"));
});

// `view` serves until it is stopped.
const linesOf = (page) => commandLines(page).filter((line) => !line.startsWith("pointfield view"));

test.concurrent.for(PAGES.filter((page) => linesOf(page).some((line) => line.includes(SAMPLE))))(
  "the commands of $path run, where their input is the sample or was made from it",
  async (page, { expect }) => {
    const { has, shell } = workspace();
    const ran = [];
    for (const line of linesOf(page)) {
      if (!has(line.split(" ")[2].replace(/\*.*/, ""))) continue;
      await shell(line);
      ran.push(line);
    }
    expect(ran).toEqual(expect.arrayContaining(linesOf(page).filter((line) => line.includes(SAMPLE))));
  },
);
