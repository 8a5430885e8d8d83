import { expect, test } from "vitest";
import { Rewriter } from "../../../../src/io/recording/rewrite.js";
import { cloudOf } from "../../../support/bags.js";

test.each([
  ["Header header", 7],
  ["uint8 NEAR=1\nuint8 FAR = 2\n\nstd_msgs/Header header", 7],
  ["# A scan.\nHeader header # seq = its number", 7],
  ["uint8 NEAR=1\nuint32 count\nHeader header", 0],
  ["HeaderPair headers", 0],
  [undefined, 7],
])("a cloud that replaces a ROS 1 message of %j has the seq %i", async (text, seq) => {
  const definition = text && { encoding: "ros1msg", data: Buffer.from(text) };
  const channel = { topic: "/a", type: "pkg/Scan", encoding: "ros1", definition, metadata: {} };
  const entry = { channel, logTime: 1n, data: Uint8Array.of(7, 0, 0, 0), cloud: cloudOf([1]) };
  const { data } = await new Rewriter("ros1", () => {}).rewrite(entry);
  expect([...data.subarray(0, 4)]).toEqual([seq, 0, 0, 0]);
});
