import { readFileSync } from "node:fs";
import * as core from "../../../dist/index.js";
import * as files from "../../../dist/node.js";
import { IMU_TOPIC, imuBytes } from "../../imu.js";
import { FRAME_ID, TOPIC } from "../../recording.js";
import { columns, sceneCloud } from "./scene.js";

/** @import { Task } from "../../types.js" */

/** @type {Task} */
export function decode({ input, encoding: wire }) {
  const bytes = readFileSync(input);
  return { run: () => core.decodePointCloud2(bytes, { wire }), columns };
}

/** @type {Task} */
export function encode({ input, encoding: wire }) {
  const cloud = { ...sceneCloud(input), frameId: FRAME_ID };
  return { run: () => core.encodePointCloud2(cloud, { wire }) };
}

/** @type {Task} */
export const clouds = ({ input, jobs }) => ({
  async run(visit) {
    const recording = await files.openRecording(input, { jobs });
    for await (const cloud of recording.clouds({ topic: TOPIC })) visit(cloud.data);
  },
});

/** @type {Task} */
export const messages = ({ input }) => ({
  async run(visit) {
    const recording = await files.openRecording(input);
    for await (const { message } of recording.messages({ topic: IMU_TOPIC })) visit(message);
  },
  bytesOf: imuBytes,
});
