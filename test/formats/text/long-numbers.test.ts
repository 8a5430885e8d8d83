import { expect, test } from "vitest";
import { readCloud } from "../../../index.js";

test.each([
  ["1700000000.123456789", "1", true],
  ["1700000000123456789", "", true],
  ["1700000000123456789", "1", false],
  ["1700000000.123456", "1", false],
  ["0.1000000000000000056", "0.30000000000000004", false],
])("a column of %s and '%s' warns of rounding: %s", async (first, second, warns) => {
  const codes = [];
  const file = Buffer.from(`x,y,z,t\n1,2,3,${first}\n4,5,6,${second}\n`);
  await readCloud(file, { format: "csv", onWarning: ({ code }) => codes.push(code) });
  expect(codes).toEqual(warns ? ["rounded"] : []);
});
