import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Debian's Python, which has the ROS and Open3D modules. */
export const PYTHON = "/usr/bin/python3";

/** A test that needs an outside tool: skipped by name where `probe` fails, except in CI. */
export function testWith(tool, probe = [tool, "--help"]) {
  const skip = !process.env.CI && isMissing(probe);
  // Python takes a second or more to start with one of these modules.
  const tags = probe[0] === PYTHON ? ["slow"] : [];
  return (name, ...rest) =>
    test(`${name} (needs ${tool})`, { skip, tags, ...(rest.length > 1 && rest[0]) }, rest.at(-1));
}

const missing = new Map();

function isMissing([command, ...args]) {
  const key = [command, ...args].join(" ");
  if (!missing.has(key)) missing.set(key, spawnSync(command, args).status !== 0);
  return missing.get(key);
}

/** A test that needs a module of Debian's Python. */
export const testWithPython = (module) =>
  testWith(module, [PYTHON, "-c", `import importlib.util as u; assert u.find_spec("${module}")`]);

/** The standard output of a command that must succeed. */
export function run(command, args, input) {
  return new Uint8Array(execFileSync(command, args, { input, maxBuffer: 2 ** 28, stdio: "pipe" }));
}

/** Runs a Python script, and parses the JSON on the last line that it prints. */
export function python(script, ...args) {
  const lines = new TextDecoder().decode(run(PYTHON, ["-c", script, ...args]));
  return JSON.parse(lines.trim().split("\n").at(-1) || "null");
}

/** Runs the built command line. */
export function pointfield(...args) {
  return spawnSync(process.execPath, [join(ROOT, "dist/bin/pointfield.js"), ...args], {
    // Loading certificates can take as long as the command.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
}

/** A folder that lasts for one test, as a function from a name to its path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "pointfield-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** Matches a `PointfieldError`, for `toThrow`. */
export function refusal(code, message) {
  return expect.objectContaining({ name: "PointfieldError", code, message: expect.stringMatching(message) });
}

export async function toArray(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
