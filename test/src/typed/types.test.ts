import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/tools.js";

test("the *.test-d.ts files compile, and each @ts-expect-error in them meets its error", () => {
  const compiler = [join(ROOT, "node_modules/typescript/bin/tsc"), "--noEmit", "-p", join(ROOT, "test")];
  const { status, stdout, stderr } = spawnSync(process.execPath, compiler, { encoding: "utf8" });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: "" });
});
