import { expect, test, vi } from "vitest";
import { memorySink } from "../../../../index.js";
import { streamOf } from "../../../../src/io/cloud/stream.js";
import { writePoints } from "../../../../src/io/cloud/write-points.js";
import { LossReport } from "../../../../src/report.js";
import { cloudOf } from "../../../support/bags.js";
import { refusal } from "../../../support/tools.js";

test("`strict` refuses a loss that the survey finds before any point is encoded", async () => {
  const report = new LossReport({ strict: true });
  const survey = { add() {}, end: () => report.add({ kind: "precision", message: "x is rounded" }) };
  const encoder = { survey, head: () => new Uint8Array(0), body: vi.fn(() => []) };
  const writing = writePoints(streamOf(cloudOf([1])), encoder, memorySink(), undefined, report);
  await expect(writing).rejects.toThrow(refusal("lossy", /x is rounded/));
  expect(encoder.body).not.toHaveBeenCalled();
});
