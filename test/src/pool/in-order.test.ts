import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inOrder, MOST_HELD_BYTES } from "../../../src/pool/in-order.js";

const anyWork = fc.record({ turns: fc.nat(4), bytes: fc.constantFrom(0, MOST_HELD_BYTES / 2, MOST_HELD_BYTES) });

async function after(turns, outcome) {
  for (let i = 0; i < turns; i++) await turn();
  return outcome();
}

test("results and the first failure come in order, with bounded work under way", async () => {
  const failures = fc.record({ at: fc.nat(20), kind: fc.constantFrom("start", "result") });
  const property = fc.asyncProperty(
    fc.array(anyWork),
    fc.integer({ min: 1, max: 5 }),
    failures,
    async (work, ahead, failure) => {
      const taken = [];
      async function* started() {
        for (const [i, { turns, bytes }] of work.entries()) {
          const held = work.slice(taken.length, i);
          expect(held.length).toBeLessThan(ahead);
          expect(held.reduce((sum, each) => sum + each.bytes, 0)).toBeLessThan(MOST_HELD_BYTES);
          if (i === failure.at && failure.kind === "start") throw "failed";
          yield { result: after(turns, () => (i >= failure.at ? Promise.reject("failed") : i)), bytes };
        }
      }
      try {
        for await (const result of inOrder(started(), ahead)) taken.push(result);
      } catch (error) {
        taken.push(error);
      }
      expect(taken).toEqual([...work.keys()].slice(0, failure.at + 1).map((i) => (i === failure.at ? "failed" : i)));
    },
  );
  await fc.assert(property);
});

test("later work is started while the first is under way, and idle items take no thread", async () => {
  let resolve = (_) => {};
  const promise = new Promise((settle) => (resolve = settle));
  async function* started() {
    yield { result: promise, bytes: 0 };
    for (const i of [1, 2, 3]) yield { result: Promise.resolve(i), bytes: 0, isIdle: true };
    resolve(0);
  }
  const taken = [];
  for await (const result of inOrder(started(), 2)) taken.push(result);
  expect(taken).toEqual([0, 1, 2, 3]);
});
