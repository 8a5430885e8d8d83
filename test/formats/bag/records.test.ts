import { expect, test } from "vitest";
import { memorySink, writeRecording } from "../../../index.js";
import { unorderedMessages } from "../../support/grammars.js";
import { refusal, run, testWith } from "../../support/tools.js";
import { readBag, readRecords } from "./grammar.js";

const channelOf = (topic, metadata) => ({
  topic,
  type: "pkg/Blob",
  encoding: "ros1",
  definition: { encoding: "ros1msg", data: Buffer.from("uint8[] data") },
  metadata,
});
const SUM = "f43a8e1b362b75baa741461b46adc7e0";
const messages = unorderedMessages(
  channelOf("/a", { md5sum: SUM, callerid: "/é=1", latching: "true" }),
  channelOf("/b", { md5sum: SUM, latching: "false" }),
);
const at = (seconds) => BigInt(seconds) * 1_000_000_001n;

async function written(entries, options) {
  const sink = memorySink("a.bag");
  await writeRecording(sink, entries, options);
  const records = readBag(Buffer.from(sink.bytes()));
  return { records, all: (op) => records.filter((record) => record.op === op) };
}
const { records, all } = await written(messages);

test("the header has rosbag's size, and points to the connections and chunk infos at the end", () => {
  const chunk = ["chunk", "index", "index"];
  const ending = ["connection", "connection", "chunk info", "chunk info"];
  expect(records.map(({ op }) => op)).toEqual(["header", ...chunk, ...chunk, ...ending]);
  expect(records[0]).toMatchObject({ index_pos: all("connection")[0].at, conn_count: 2, chunk_count: 2 });
  expect([String(records[0].data).trim(), records[1].at]).toEqual(["", 4117]);
});

test("a connection has its channel's type and metadata, and stands before its first message too", () => {
  const common = { type: "pkg/Blob", md5sum: SUM, message_definition: "uint8[] data" };
  const connections = [
    { conn: 0, topic: "/a", data: { ...common, topic: "/a", callerid: "/é=1", latching: "1" } },
    { conn: 1, topic: "/b", data: { ...common, topic: "/b", latching: "0" } },
  ].map((fields) => ({ op: "connection", at: expect.any(Number), ...fields }));
  expect(all("connection")).toEqual(connections);
  const inner = all("chunk").flatMap(({ data }) => readRecords(data));
  expect([inner[0], inner[3], inner.length]).toEqual([...connections, messages.length + 2]);
});

test("chunks hold the messages in the order given", () => {
  for (const chunk of all("chunk")) expect(chunk).toMatchObject({ compression: "none", size: chunk.data.length });
  const stored = all("chunk").flatMap(({ data }) => readRecords(data).filter(({ op }) => op === "message"));
  expect(stored.map(({ conn, time, data }, i) => [["/a", "/b"][conn], time, data.equals(messages[i].data)])).toEqual(
    messages.map(({ channel, logTime }) => [channel.topic, logTime, true]),
  );
});

// rosbag merges indexes as they stand, so it would play an unsorted one out of order.
test("each index is sorted by time, and points to its messages", () => {
  expect(all("index").map(({ ver, conn, count, data }) => [ver, conn, count, data.map(({ time }) => time)])).toEqual([
    [1, 0, 4, [1, 2, 3, 5].map(at)],
    [1, 1, 1, [at(4)]],
    [1, 1, 1, [at(9)]],
    [1, 0, 2, [7, 8].map(at)],
  ]);
  for (const index of all("index")) {
    const inner = readRecords(all("chunk").findLast((chunk) => chunk.at < index.at).data);
    for (const { time, offset } of index.data) {
      expect(inner.find((record) => record.at === offset)).toMatchObject({ op: "message", conn: index.conn, time });
    }
  }
});

test("a chunk info has its chunk's place, earliest and latest time, and counts", () => {
  const [first, second] = all("chunk").map((chunk) => ({ ver: 1, count: 2, chunk_pos: chunk.at }));
  const counts = (...pairs) => pairs.map(([conn, count]) => ({ conn, count }));
  expect(all("chunk info")).toMatchObject([
    { ...first, start_time: at(1), end_time: at(5), data: counts([0, 4], [1, 1]) },
    { ...second, start_time: at(7), end_time: at(9), data: counts([1, 1], [0, 2]) },
  ]);
});

testWith("lz4")("an LZ4 chunk is a frame of the same records, and gives their size", async () => {
  const chunks = (await written(messages, { compression: "lz4" })).all("chunk");
  const plain = all("chunk").map(({ data }) => data);
  expect(
    chunks.map(({ compression, size, data }, i) => [compression, size, plain[i].equals(run("lz4", ["-d"], data))]),
  ).toEqual(plain.map(({ length }) => ["lz4", length, true]));
});

test("the last time that a bag has is kept, and the next is refused", async () => {
  const end = 2n ** 32n * 10n ** 9n;
  const [info] = (await written([{ ...messages[0], logTime: end - 1n }])).all("chunk info");
  expect(info.end_time).toBe(end - 1n);
  await expect(written([{ ...messages[0], logTime: end }])).rejects.toThrow(refusal("out-of-range", /4294967296/));
});

test("a connection without a definition or a sum gets the sum that matches any type", async () => {
  const channel = { topic: "/a", type: "pkg/Unknown", encoding: "ros1", metadata: {} };
  const [{ data }] = (await written([{ ...messages[0], channel }])).all("connection");
  expect(data).toEqual({ topic: "/a", type: "pkg/Unknown", md5sum: "*", message_definition: "" });
});
