import { expect, test } from "vitest";
import { writeBag } from "../../../formats/bag/writer.js";
import { writeMcap } from "../../../formats/mcap/writer.js";
import { memorySink } from "../../../index.js";
import { refusal } from "../../support/tools.js";
import { readBag } from "../bag/grammar.js";

const channelOf = (topic) => ({ topic, type: "", encoding: "ros1", metadata: {} });

function contentsOf(channelCount, count, size) {
  const channels = Array.from({ length: channelCount }, (_, i) => channelOf(`/topic${i}`));
  const data = new Uint8Array(size);
  const messages = Array.from({ length: count }, (_, i) => ({
    channel: channels[i % channelCount],
    logTime: 1n,
    data,
  }));
  return { channels, messages, extras: [] };
}

// `splitSize` relies on this.
test.each([writeBag, writeMcap])("%o foresees a file's size, a little too large", async (write) => {
  for (const shape of [
    [1, 0, 0],
    [1, 1, 1],
    [1, 500, 1],
    [40, 40, 1],
    [2, 5, 600_000],
  ]) {
    const [sink, sizes] = [memorySink(), []];
    await write(sink, contentsOf(...shape), { compression: "none", onSize: (size) => sizes.push(size) });
    const [foreseen, final] = sizes.slice(-2);
    expect(final).toBe(sink.bytes().length);
    expect(foreseen, `${shape}`).toBeGreaterThanOrEqual(final);
    expect(foreseen, `${shape}`).toBeLessThan(final + 2048);
  }
});

test("a bag that is never finished says that it has no index", async () => {
  const [sink, contents] = [memorySink(), contentsOf(1, 2, 800_000)];
  contents.messages.push({ ...contents.messages[0], logTime: -1n });
  await expect(writeBag(sink, contents, { compression: "none" })).rejects.toThrow(refusal("out-of-range", /no time/));
  expect(readBag(Buffer.from(sink.bytes()))[0]).toMatchObject({ index_pos: 0, conn_count: 0, chunk_count: 0 });
});

test("MCAP refuses a channel that its 16-bit ids cannot number", async () => {
  await expect(writeMcap(memorySink(), contentsOf(2 ** 16, 0, 0), { compression: "none" })).rejects.toThrow(
    refusal("limit", /at most 65535 channels/),
  );
});
