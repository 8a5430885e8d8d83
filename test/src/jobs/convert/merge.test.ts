import { expect, test } from "vitest";
import { convert, encodePcd, memorySink, readCloud } from "../../../../index.js";
import { cloudOf } from "../../../support/bags.js";
import { pose } from "../../ros/frames/support.js";

const FIRST = { stamp: 1n, frameId: "left", viewpoint: pose([1, 0, 0]) };

async function merged(second, name = "a.pcd") {
  const sink = memorySink(name);
  const inputs = [FIRST, { ...FIRST, ...second }].map((metadata) => encodePcd(cloudOf([1], metadata)));
  const { losses } = await convert(inputs, sink, { merge: true });
  return { losses, bytes: sink.bytes() };
}

test.each([
  ["frame", { frameId: "right" }, ", and no point is moved"],
  ["viewpoint", { viewpoint: pose([2, 0, 0]) }, ", and no point is moved"],
  ["stamp", { stamp: 2n }, ""],
])("a merge of clouds that differ in %s says so, and keeps the first one's", async (kind, second, moved) => {
  const { losses, bytes } = await merged(second);
  const message = `the merged clouds differ in ${kind}: only the first one's goes on${moved}`;
  expect(losses).toEqual([{ kind, message }]);
  expect(await readCloud(bytes)).toMatchObject({ ...FIRST, width: 2 });
});

test("a merge of clouds that agree loses nothing", async () => {
  expect((await merged({})).losses).toEqual([]);
});
