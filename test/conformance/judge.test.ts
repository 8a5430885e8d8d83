import { expect, test } from "vitest";
import { judge, judgeDamaged } from "../../conformance/runner/judge.js";
import { mediumOf } from "../../conformance/vectors/medium.js";
import { samples } from "../../conformance/vectors/samples.js";

const cloud = samples().plain;
const cut = (bytes) => bytes.slice(0, -9);
const unclosed = (bytes) => {
  const [copy, name] = [Buffer.from(bytes), "index_pos="];
  const at = copy.indexOf(name) + name.length;
  return copy.fill(0, at, at + 8);
};

test.each([
  ["mcap", cut, /no footer/],
  ["bag", cut, /no usable index/],
  ["bag", unclosed, /points to no index/],
])("an unfinished %s is no right output, though its cloud can be recovered: %#", async (name, spoil, detail) => {
  const medium = await mediumOf(name);
  const [terms, encoding] = [{ from: medium, to: medium }, "ros1/none"];
  const bytes = await medium.write(cloud, encoding);
  const [whole, unfinished] = [bytes, spoil(bytes)].map((each) => ({ kind: "output", bytes: each }));
  expect(await judge(cloud, encoding, whole, terms)).toEqual({ verdict: "right" });
  expect(await judge(cloud, encoding, unfinished, terms)).toEqual({
    verdict: "wrong",
    detail: expect.stringMatching(detail),
  });
  expect(await judgeDamaged(unfinished, terms)).toEqual({ verdict: "right" });
});
