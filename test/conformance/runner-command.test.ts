import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandProgram, splitCommand } from "../../node/run-command.js";
import { pointfield, refusal, scratch } from "../support/tools.js";

const conformance = (command, ...flags) =>
  pointfield("conformance", "--command", command, "--from", "pcd", "--to", "pcd", ...flags);
const runOnce = (command, timeoutSeconds = 60) =>
  commandProgram(command, { from: ".pcd", to: ".pcd", timeoutSeconds })(Uint8Array.of(1));

test("a command is split at spaces outside quotes, and nothing is expanded", () => {
  expect(splitCommand(String.raw` a 'b "c'  "d \" e" f\ g '' --x="1 2" C:\bin $HOME *;`)).toEqual([
    ...["a", 'b "c', 'd " e', "f g", "", "--x=1 2", "C:\\bin", "$HOME", "*;"],
  ]);
  expect(() => splitCommand("a 'b")).toThrow(refusal("bad-argument", /never closed/));
});

test.each([
  ["echo no $0 >&2; exit 3", { kind: "refused", detail: "exit status 3: no in.pcd" }],
  ["echo a >&2; echo b $0 >&2; exit 1", { kind: "refused", detail: "exit status 1: b in.pcd", stderr: "a\nb in.pcd" }],
  ["true", { kind: "refused", detail: "exit status 0, but no output file" }],
  ["kill -TERM $$", { kind: "crashed", detail: "SIGTERM" }],
  ["exit 139", { kind: "crashed", detail: "exit status 139" }],
])("the outcome of %s", async (script, outcome) => {
  expect(await runOnce(`sh -c '${script}' {in} {out}`)).toEqual(outcome);
});

test("the time limit ends the command and what it started", async () => {
  const path = scratch();
  writeFileSync(path("slow.sh"), `(sleep 0.5; touch "${path("late")}") & wait`);
  expect(await runOnce(`sh "${path("slow.sh")}" {in} {out}`, 0.1)).toMatchObject({ kind: "timed-out" });
  await new Promise((resolve) => setTimeout(resolve, 700));
  expect(existsSync(path("late"))).toBe(false);
});

test.each([
  ["cp {in}", /has no \{out\}/],
  ["./no-such-program {in} {out}", /cannot run "\.\/no-such-program"/],
])("%s is wrong usage", (command, message) => {
  expect(conformance(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
