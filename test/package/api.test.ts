import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { faultsOf } from "../../scripts/api-faults.js";
import { ROOT } from "../support/tools.js";

const report = readFileSync(`${ROOT}/api-report.md`, "utf8");

test("every type of a public signature can be imported, and a forgotten one is found", () => {
  expect(faultsOf(report)).toEqual([]);
  expect(faultsOf(report.replaceAll("        Extra,\n", ""))).toEqual([expect.stringMatching(/^Extra is part of/)]);
});

test("options that an editor would call input are found", () => {
  expect(faultsOf(report.replace("options?: MatchOptions", "input?: MatchOptions"))).toEqual([
    expect.stringMatching(/are called "input"/),
  ]);
});
