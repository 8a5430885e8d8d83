import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { HeldCalls } from "../../../src/pool/held-calls.js";

test.for([1, 2, 9])("with %i under way, calls are heard in their turn, and none after a failure", async (ahead) => {
  const held = new HeldCalls();
  const heard = [];
  const say = held.inTurn((text) => heard.push(text));
  async function* work() {
    for (const i of [0, 1, 2, 3]) {
      say(`start ${i}`);
      yield { result: turn().then(() => (i === 2 ? Promise.reject("failed") : i)), bytes: 0 };
    }
  }
  try {
    for await (const i of held.inOrder(work(), ahead)) say(`result ${i}`);
  } catch (error) {
    say(error);
  }
  expect(heard).toEqual(["start 0", "result 0", "start 1", "result 1", "start 2", "failed"]);
});
