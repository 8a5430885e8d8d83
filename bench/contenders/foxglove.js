import { readFileSync } from "node:fs";
import rosbag from "@foxglove/rosbag";
import rosbagNode from "@foxglove/rosbag/node.js";
import decompressLz4 from "@foxglove/wasm-lz4";
import { IMU_TOPIC, imuBytes } from "../imu.js";
import { TOPIC } from "../recording.js";
import { columnOf } from "../scene.js";
import { messageReader, messageWriter, pointCloud2 } from "./foxglove-messages.js";

/** @import { Task } from "../types.js" */

/** @type {Task} */
export function decode({ input, encoding: wire }) {
  const bytes = readFileSync(input);
  const reader = messageReader(wire);
  return {
    run: () => reader.readMessage(bytes),
    columns: ({ fields, data }) => Object.fromEntries(fields.map((field) => [field.name, columnOf(data, field)])),
  };
}

/** @type {Task} */
export function encode({ input, encoding: wire }) {
  const message = pointCloud2(readFileSync(input));
  const writer = messageWriter(wire);
  return { run: () => writer.writeMessage(message) };
}

/** @type {Task} */
export async function clouds({ input }) {
  await decompressLz4.isLoaded;
  return {
    async run(visit) {
      const file = new rosbagNode.FileReader(input);
      const bag = new rosbag.Bag(file, { decompress: { lz4: decompressLz4 } });
      await bag.open();
      for await (const { message } of bag.messageIterator({ topics: [TOPIC] })) visit(message.data);
      await file.close();
    },
  };
}

/** @type {Task} */
export const messages = ({ input }) => ({
  async run(visit) {
    const file = new rosbagNode.FileReader(input);
    const bag = new rosbag.Bag(file);
    await bag.open();
    for await (const { message } of bag.messageIterator({ topics: [IMU_TOPIC] })) visit(message);
    await file.close();
  },
  bytesOf: imuBytes,
});
