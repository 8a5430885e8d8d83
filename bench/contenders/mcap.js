import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader, McapWriter } from "@mcap/core";
import { FileHandleReadable, FileHandleWritable } from "@mcap/nodejs";
import { loadDecompressHandlers } from "@mcap/support";
import { IMU_TOPIC, imuBytes, imuMessages } from "../imu.js";
import { FRAMES, stampOf, TOPIC } from "../recording.js";
import { definition, IMU_DEFINITION, messageReader, messageWriter, pointCloud2 } from "./foxglove-messages.js";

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
  const channelId = await startChannel(writer, TOPIC, "sensor_msgs/msg/PointCloud2", definition("cdr"));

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

/** @type {Task} */
export function messages({ input }) {
  const imu = messageReader("cdr", IMU_DEFINITION);
  return {
    async run(visit) {
      const file = await open(input);
      const reader = await McapIndexedReader.Initialize({ readable: new FileHandleReadable(file) });
      for await (const { data } of reader.readMessages({ topics: [IMU_TOPIC] })) visit(imu.readMessage(data));
      await file.close();
    },
    bytesOf: imuBytes,
  };
}

/** Writes an Imu message for each point of the scene. @type {Task} */
export const recordImu = ({ input, output }) => ({
  async run() {
    const file = await open(output, "w");
    const writer = new McapWriter({ writable: new FileHandleWritable(file) });
    const channelId = await startChannel(writer, IMU_TOPIC, "sensor_msgs/msg/Imu", IMU_DEFINITION);
    const imu = messageWriter("cdr", IMU_DEFINITION);
    for (const message of imuMessages(readFileSync(input))) {
      const { sec, nanosec } = message.header.stamp;
      const time = BigInt(sec) * 1_000_000_000n + BigInt(nanosec);
      await writer.addMessage({
        channelId,
        sequence: 0,
        logTime: time,
        publishTime: time,
        data: imu.writeMessage(message),
      });
    }
    await writer.end();
    await file.close();
  },
});

/** Starts a ROS 2 recording of one topic, and returns the number of its channel. */
async function startChannel(writer, topic, type, text) {
  await writer.start({ profile: "ros2", library: "@mcap/core" });
  const schemaId = await writer.registerSchema({ name: type, encoding: "ros2msg", data: Buffer.from(text) });
  return writer.registerChannel({ schemaId, topic, messageEncoding: "cdr", metadata: new Map() });
}
