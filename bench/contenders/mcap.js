import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader, McapWriter } from "@mcap/core";
import { FileHandleReadable, FileHandleWritable } from "@mcap/nodejs";
import { loadDecompressHandlers } from "@mcap/support";
import { FRAMES, stampOf, TOPIC } from "../recording.js";
import { definition, messageReader, messageWriter, pointCloud2 } from "./foxglove-messages.js";

/** @import { Task } from "../types.js" */

/** @type {Task} */
export async function clouds({ input }) {
  const decompressHandlers = await loadDecompressHandlers();
  const messages = messageReader("cdr");
  return {
    async run(visit) {
      const file = await open(input);
      const reader = await McapIndexedReader.Initialize({ readable: new FileHandleReadable(file), decompressHandlers });
      for await (const { data } of reader.readMessages({ topics: [TOPIC] })) visit(messages.readMessage(data).data);
      await file.close();
    },
  };
}

/** Writes the scene as a ROS 2 recording with zstd chunks. @type {Task} */
export async function record({ input, output }) {
  await zstd.isLoaded;
  return { run: () => writeRecording(readFileSync(input), output) };
}

async function writeRecording(scene, path) {
  const file = await open(path, "w");
  const compressChunk = (chunk) => ({ compression: "zstd", compressedData: zstd.compress(chunk) });
  const writer = new McapWriter({ writable: new FileHandleWritable(file), compressChunk });
  await writer.start({ profile: "ros2", library: "@mcap/core" });
  const schema = { name: "sensor_msgs/msg/PointCloud2", encoding: "ros2msg", data: Buffer.from(definition("cdr")) };
  const schemaId = await writer.registerSchema(schema);
  const channelId = await writer.registerChannel({
    schemaId,
    topic: TOPIC,
    messageEncoding: "cdr",
    metadata: new Map(),
  });

  const messages = messageWriter("cdr");
  const frameBytes = scene.length / FRAMES;
  for (let frame = 0; frame < FRAMES; frame++) {
    const data = messages.writeMessage(
      pointCloud2(scene.subarray(frame * frameBytes, (frame + 1) * frameBytes), frame),
    );
    const { sec, nsec } = stampOf(frame);
    const time = BigInt(sec) * 1_000_000_000n + BigInt(nsec);
    await writer.addMessage({ channelId, sequence: frame, logTime: time, publishTime: time, data });
  }
  await writer.end();
  await file.close();
}
