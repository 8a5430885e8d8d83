import { expect, test } from "vitest";
import { memorySink } from "../../../../index.js";
import { streamOf } from "../../../../src/io/cloud/stream.js";
import { tableOf, writeTable } from "../../../../src/io/cloud/write-table.js";
import { LossReport } from "../../../../src/report.js";
import { cloudOf } from "../../../support/bags.js";
import { refusal } from "../../../support/tools.js";

// The write itself must fail, or its file would be kept.
test.each(["body", "tail"])("under `strict`, a loss in a table's %s fails the write", async (part) => {
  const report = new LossReport({ strict: true });
  function lose() {
    report.add({ kind: "field", message: "a late loss" });
    return [];
  }
  const encoder = { head: () => new Uint8Array(1), body: () => [], tail: () => [], [part]: lose };
  await expect(writeTable(tableOf(streamOf(cloudOf([1]))), encoder, memorySink(), undefined, report)).rejects.toThrow(
    refusal("lossy", /a late loss/),
  );
});
