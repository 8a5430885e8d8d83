import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/tools.js";

const CASES = 800;

test("mutated inputs give a result or a PointfieldError", () => {
  // The time limit is there only to end a hang.
  const options = ["--seed", process.env.SEED ?? "1", "--cases", `${CASES}`, "--case-seconds", "60"];
  const main = join(ROOT, "test/fuzz/main.js");
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, ...options], { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  const [cases, read] = stdout
    .match(/^(\d+) cases, (\d+) read, 0 findings$/m)
    .slice(1)
    .map(Number);
  expect(cases).toBe(CASES);
  // Mutations must be mild enough to get past the headers, and harsh enough to be refused.
  expect(read).toBeGreaterThan(CASES / 10);
  expect(read).toBeLessThan(CASES * 0.9);
});
