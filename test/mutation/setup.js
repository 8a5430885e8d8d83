// Runs before each test file. It holds the switch, and notes which mutants would change a value in each test.
import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { beforeEach, inject } from "vitest";

const touched = new Uint8Array(inject("mutation").count);
globalThis.mutate = (number, right, wrong) => {
  if (!Object.is(right, wrong)) touched[number] = 1;
  if (number !== globalThis.activeMutant) return right;
  globalThis.wasMutated = true;
  return wrong;
};

function takeTouched() {
  const numbers = [...touched.keys()].filter((number) => touched[number]);
  touched.fill(0);
  return numbers;
}

beforeEach(({ task, onTestFinished }) => {
  task.file.meta.touched = [...(task.file.meta.touched ?? []), ...takeTouched()];
  onTestFinished(() => {
    task.meta.touched = takeTouched();
  });
});

// The build has no switches, so a test that runs it is stopped there, and takes no part.
for (const name of ["spawn", "spawnSync", "execFile", "execFileSync"]) {
  const start = childProcess[name];
  childProcess[name] = (command, args, ...rest) => {
    if (/\bdist\//.test(`${command} ${args}`)) throw new Error("runs the build");
    return start(command, args, ...rest);
  };
}
syncBuiltinESMExports();
