import { expect, test } from "vitest";
import { memorySink, openRecording, writeRecording } from "../../../index.js";
import { toArray } from "../../support/tools.js";

// A message is a view of its whole chunk, so a writer that kept those of a sparse topic would keep the recording.
test.each(["a.bag", "a.mcap"])("the writer of %s keeps no message's bytes", async (name) => {
  const channel = { topic: "/a", type: "std_msgs/UInt8", encoding: "ros1", metadata: {} };
  function* entries() {
    const data = new Uint8Array(1);
    for (data[0] = 1; data[0] <= 3; data[0]++) yield { channel, logTime: BigInt(data[0]), data };
  }
  const sink = memorySink(name);
  await writeRecording(sink, entries());
  const messages = await toArray((await openRecording(sink.bytes())).rawMessages());
  expect(messages.map(({ data }) => data[0])).toEqual([1, 2, 3]);
});
