import { expect, test } from "vitest";
import { ContainerRecording } from "../../../../src/io/recording/recording.js";
import { toArray } from "../../../support/tools.js";

test("once a topic has been looked up, finding a message touches a few chunks of many", async () => {
  const channel = { topic: "/a", type: "a", encoding: "json", metadata: {} };
  const touched = new Set();
  const chunks = Array.from({ length: 5000 }, (_, i) => {
    const logTime = BigInt(i);
    const read = async () => [{ channel, logTime, data: new Uint8Array(0) }];
    const chunk = { start: logTime, end: logTime, counts: new Map([[channel, 1]]), place: "", size: 1, read };
    return new Proxy(chunk, { get: (target, key) => touched.add(i) && target[key] });
  });
  const recording = await ContainerRecording.of([], "toy", { channels: [channel], chunks }, undefined, {});
  await toArray(recording.rawMessages({ index: 0 }));
  touched.clear();
  expect(await toArray(recording.rawMessages({ index: 4321 }))).toMatchObject([{ index: 4321, logTime: 4321n }]);
  expect(touched.size).toBeLessThan(5);
});
