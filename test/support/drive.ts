import { readFileSync } from "node:fs";
import { McapIndexedReader } from "@mcap/core";
import { writeRecording } from "../../node.js";
import { cloudOf } from "./bags.js";
import { python, toArray } from "./tools.js";

/** Tenths of a second as a log time. */
export const tenths = (count) => 1_700_000_000_000_000_000n + BigInt(count) * 100_000_000n;

const transform = { translation: { x: 1, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };

function placing(child, time) {
  const header = { seq: 0, stamp: { sec: 0, nsec: 0 }, frame_id: "base" };
  const message = { transforms: [{ header, child_frame_id: child, transform }] };
  return { topic: "/tf_static", type: "tf2_msgs/TFMessage", logTime: tenths(time), message };
}

/** A bag of 3 s: two static transforms, then /lidar/points at 10 Hz, and two camera topics at 2 Hz. */
export async function writeDrive(path, pointsOf = () => [1, 2, 3]) {
  const note = (topic, time) => ({
    topic,
    type: "std_msgs/String",
    logTime: tenths(time),
    message: { data: `${time}` },
  });
  const sweeps = Array.from({ length: 30 }, (_, i) => [
    { topic: "/lidar/points", cloud: cloudOf(pointsOf(i), { frameId: "lidar", stamp: tenths(i) }) },
    ...(i % 5 === 0 ? [note("/camera/left/note", i), note("/camera/note", i)] : []),
  ]);
  await writeRecording(path, [placing("lidar", 0), placing("camera", 0), ...sweeps.flat()]);
  return path;
}

/** `[topic, type, tenths of a second]` for each message of each bag, as rosbag decodes them. */
export function readWithRosbag(...paths) {
  const script = `
import json, sys, rosbag
tenths = lambda t: (t.to_nsec() - 1700000000 * 10**9) // 10**8
print(json.dumps([[[topic, m._type, tenths(t)] for topic, m, t in rosbag.Bag(p).read_messages()] for p in sys.argv[1:]]))`;
  return python(script, ...paths);
}

/** An uncompressed MCAP file as `@mcap/core` reads it through its index. */
export async function readWithMcapCore(path) {
  const bytes = new Uint8Array(readFileSync(path));
  const read = async (at, length) => bytes.subarray(Number(at), Number(at + length));
  const reader = await McapIndexedReader.Initialize({ readable: { size: async () => BigInt(bytes.length), read } });
  const messages = (await toArray(reader.readMessages())).map((message) => {
    const channel = reader.channelsById.get(message.channelId);
    return { ...message, ...channel, schema: reader.schemasById.get(channel.schemaId) };
  });
  return { messages, attachments: reader.attachmentIndexes };
}
