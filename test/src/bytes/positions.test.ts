import { expect, test } from "vitest";
import { Feed } from "../../../src/bytes/feed.js";
import { bytesSource, readRange } from "../../../src/bytes/source.js";
import { refusal } from "../../support/tools.js";

const BYTES = Uint8Array.of(10, 11, 12, 13);

test.each([
  [0, 4],
  [0, 0],
  [3, 1],
  [4, 0],
])("the range from %i of length %i is read", async (offset, length) => {
  expect(await readRange(bytesSource(BYTES), offset, length, "it")).toEqual(BYTES.slice(offset, offset + length));
});

test.each([
  [-1, 1],
  [1, -1],
  [4, 1],
  [NaN, 1],
])("the range from %d of length %i is refused", async (offset, length) => {
  await expect(readRange(bytesSource(BYTES), offset, length, "it")).rejects.toThrow(
    refusal("truncated", /ends at byte 4/),
  );
});

test("a feed moves within its window, and has nothing at hand outside it", () => {
  const feed = new Feed(BYTES, 10);
  function at(position) {
    feed.seek(position);
    return [...feed.bytes];
  }
  expect([feed.wanted, at(2), at(0), at(6)]).toEqual([0, [12, 13], [10, 11, 12, 13], []]);
  feed.refill(Uint8Array.of(16, 17));
  expect([at(7), at(6), at(5), feed.remaining]).toEqual([[17], [16, 17], [], 5]);
});
