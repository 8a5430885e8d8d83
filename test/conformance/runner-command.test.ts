import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, decodePcd } from "../../index.js";
import { commandProgram, splitCommand } from "../../node/run-command.js";
import { pointfield, refusal, scratch, testWith } from "../support/tools.js";

const conformance = (command, ...flags) =>
  pointfield("conformance", "--command", command, "--from", "pcd", "--to", "pcd", ...flags);
const runOnce = (command, timeoutSeconds = 60) =>
  commandProgram(command, { from: ".pcd", to: ".pcd", timeoutSeconds })(Uint8Array.of(1));

test("cp passes", () => {
  const path = scratch();
  const { status, stdout } = conformance("cp {in} {out}", "--runs", "10", "--save", path("failures"));
  expect(stdout).toMatch(/^feature +right +refused +silently wrong +crashed +timed out\n/);
  expect(stdout).toMatch(/\n(\d{3}) of \1 cases right/);
  expect([status, existsSync(path("failures"))]).toEqual([0, false]);
});

testWith("pcl-tools", ["which", "pcl_ply2pcd"])("the runner finds that PCL alters 64-bit integers in text", () => {
  const flags = ["--json", "--runs", "0", "--without", "spellings,damaged", "--save", scratch()()];
  const { status, stdout } = conformance("pcl_convert_pcd_ascii_binary {in} {out} 1", ...flags);
  const wrong = JSON.parse(stdout).failures.filter(({ verdict }) => verdict === "wrong");
  expect(status).toBe(1);
  expect(wrong.map(({ features }) => features)).toEqual([
    ["ascii", "int64", "integer-extremes"],
    ["ascii", "uint64", "integer-extremes"],
  ]);
  expect([...column(decodePcd(readFileSync(wrong[0].file)), "value")]).toEqual([2n ** 53n + 1n]);
});

test("a command is split at spaces outside quotes, and nothing is expanded", () => {
  expect(splitCommand(String.raw` a 'b "c'  "d \" e" f\ g '' --x="1 2" C:\bin $HOME *;`)).toEqual([
    ...["a", 'b "c', 'd " e', "f g", "", "--x=1 2", "C:\\bin", "$HOME", "*;"],
  ]);
  expect(() => splitCommand("a 'b")).toThrow(refusal("bad-argument", /never closed/));
});

test.each([
  ["echo no $0 >&2; exit 3", { kind: "refused", detail: "exit status 3: no in.pcd" }],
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
