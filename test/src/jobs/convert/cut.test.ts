import { expect, test } from "vitest";
import { convert, memorySink, openRecording, writeRecording } from "../../../../index.js";
import { cloudOf } from "../../../support/bags.js";
import { refusal, toArray } from "../../../support/tools.js";

const at = (seconds) => BigInt(seconds) * 10n ** 9n;
const transform = { translation: { x: 1, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };

function placing(child, seconds) {
  const transforms = [
    { header: { stamp: { sec: 0, nanosec: 0 }, frame_id: "base" }, child_frame_id: child, transform },
  ];
  return { topic: "/tf_static", type: "tf2_msgs/TFMessage", logTime: at(seconds), message: { transforms } };
}
const map = (data, seconds) => ({ topic: "/map", type: "std_msgs/String", logTime: at(seconds), message: { data } });

/** Sweeps at 10 to 17 s. /map is latched, and /tf_static has two publishers on one channel that does not say so. */
async function recording() {
  const sweeps = Array.from({ length: 8 }, (_, i) => ({
    topic: "/points",
    logTime: at(10 + i),
    cloud: cloudOf([i], { frameId: "lidar" }),
  }));
  const [plain, sink] = [memorySink("a.mcap"), memorySink("a.mcap")];
  await writeRecording(plain, [
    placing("lidar", 1),
    placing("camera", 2),
    placing("lidar", 3),
    map("a", 4),
    map("b", 11),
    map("c", 15),
    ...sweeps,
  ]);
  const messages = await toArray((await openRecording(plain.bytes())).rawMessages());
  const channel = {
    ...messages.find(({ topic }) => topic === "/map").channel,
    metadata: { offered_qos_profiles: "- durability: transient_local" },
  };
  await writeRecording(
    sink,
    messages.map((each) => (each.topic === "/map" ? { ...each, channel } : each)),
  );
  return sink.bytes();
}
const input = await recording();

async function cut(options) {
  const [sink, warnings] = [memorySink("a.mcap"), []];
  const { messages } = await convert(input, sink, {
    ...options,
    strict: true,
    onWarning: ({ code }) => warnings.push(code),
  });
  const { plan } = await convert(input, memorySink("a.mcap"), { ...options, dryRun: true });
  expect(plan.topics.reduce((sum, topic) => sum + topic.messages, 0)).toBe(messages);
  const result = await openRecording(sink.bytes());
  const nameOf = ({ topic, message }) =>
    topic === "/points" ? "" : (message.transforms?.[0].child_frame_id ?? message.data);
  const listed = (await toArray(result.messages())).map((each) => `${nameOf(each)}${each.logTime / 10n ** 9n}`);
  return { listed: listed.join(" "), warnings, result };
}

test.for([
  [{ start: at(13) }, "camera13 lidar13 b13 13 14 c15 15 16 17", 2],
  [{ start: at(13), end: at(14), dropNan: true }, "camera13 lidar13 b13 13 14", 2],
  [{ every: 4 }, "lidar1 camera2 lidar3 a4 10 b11 14 c15", 0],
  [{ shard: { index: 0, count: 2 } }, "lidar1 camera2 lidar3 a4 10 b11 11 12 13", 0],
  [{ shard: { index: 1, count: 2 } }, "camera14 lidar14 b14 14 c15 15 16 17", 2],
  [{ end: at(10) }, "lidar1 camera2 lidar3 a4 10", 0],
])("a cut of %o has the latched messages that it needs", async ([options, expected, carriedTopics]) => {
  const { listed, warnings, result } = await cut(options);
  expect([listed, warnings]).toEqual([expected, Array(carriedTopics).fill("carried")]);
  expect((await result.cloud({ frame: "base" })).frameId).toBe("base");
});

test("a topic that is not selected is not carried", async () => {
  expect((await cut({ start: at(16), topic: "/points" })).listed).toBe("16 17");
});

test("saving nothing is an error, unless other shards have it", async () => {
  const folder = { writeFile: (_, write) => write(memorySink()) };
  for (const dryRun of [false, true]) {
    const nothing = { start: at(99), dryRun };
    await expect(convert(input, memorySink("a.mcap"), nothing)).rejects.toThrow(
      refusal("not-found", /no message to write/),
    );
    await expect(convert(input, folder, nothing)).rejects.toThrow(refusal("not-found", /no cloud/));
    await expect(convert(input, folder, { ...nothing, shard: { index: 1, count: 2 } })).rejects.toThrow(/no cloud/);
    const spare = { shard: { index: 19, count: 20 }, dryRun };
    expect([
      (await convert(input, folder, spare)).files,
      (await convert(input, memorySink("a.mcap"), spare)).messages,
    ]).toEqual([0, 0]);
  }
});

test("a latched topic that is selected alone is carried to the cut", async () => {
  const sink = memorySink("a.mcap");
  await convert(input, sink, { topic: "/tf_static", start: at(12) });
  const messages = await toArray((await openRecording(sink.bytes())).rawMessages());
  expect(messages.map(({ logTime }) => logTime)).toEqual([at(12), at(12)]);
});

test("shards together hold every latched message, and each holds the one that is in force at its start", async () => {
  const maps = [];
  for (const index of [0, 1, 2, 3]) {
    const sink = memorySink("a.mcap");
    await convert(input, sink, { shard: { index, count: 4 } });
    const messages = await toArray((await openRecording(sink.bytes())).messages({ topic: "/map" }));
    maps.push(messages.map(({ message }) => message.data).join(""));
  }
  expect(maps).toEqual(["ab", "b", "bc", "c"]);
});
