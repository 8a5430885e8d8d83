import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, decodePcd } from "../../index.js";
import { PYTHON, pointfield, scratch, testWith, testWithPython } from "../support/tools.js";

const conformance = (command, ...flags) =>
  pointfield("conformance", "--command", command, "--from", "pcd", "--to", "pcd", ...flags);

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

test.each(["cdr", "ros1", "bag", "mcap"])("cp passes on %s", (from) => {
  const flags = ["--from", from, "--runs", "5", "--without", "very-wide", "--save", scratch()(), "--json"];
  const { totals, failures, features } = JSON.parse(
    pointfield("conformance", "--command", "cp {in} {out}", ...flags).stdout,
  );
  expect(failures).toEqual([]);
  expect(totals.right).toBeGreaterThan(50);
  expect(features.map(({ feature }) => feature)).toEqual(expect.arrayContaining(["row-padding", "stamp"]));
});

testWithPython("sensor_msgs")("a Python decoder's exception is shown with its stack", () => {
  const path = scratch();
  const script = `import sys
from sensor_msgs.msg import PointCloud2
message = PointCloud2().deserialize(open(sys.argv[1], "rb").read())
if message.is_bigendian: raise NotImplementedError("big-endian")
message.serialize(open(sys.argv[2], "wb"))`;
  writeFileSync(path("decode.py"), script);
  const flags = [
    "--from",
    "ros1",
    "--runs",
    "0",
    "--features",
    "big-endian",
    "--without",
    "extra-fields",
    "--save",
    path(),
  ];
  const { status, stdout } = pointfield(
    "conformance",
    "--command",
    `${PYTHON} ${path("decode.py")} {in} {out}`,
    ...flags,
  );
  expect(stdout).toMatch(/refused: big-endian \(1 case\)\n.*\n +\| Traceback.*\n +\| +File ".*decode.py", line 4/);
  expect([status, existsSync(path("refused-big-endian.ros1"))]).toEqual([1, true]);
});
