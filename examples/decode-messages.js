// Decodes a recording's messages in a tool of your own, with no ROS installed.
//   node examples/decode-messages.js [RECORDING]
import { fromPointCloud2, openRecording, pointType, view } from "pointfield/node";

/** @import { Message, PointCloud2 } from "pointfield" */

const [path = "examples/sample.bag"] = process.argv.slice(2);
const Position = pointType({ x: "float32", y: "float32", z: "float32" });

const recording = await openRecording(path, { onWarning: ({ message }) => console.warn(message) });
const topic = recording.topics.filter(({ type }) => type.endsWith("/PointCloud2")).map(({ topic }) => topic);

// Any type is decoded from the definition in the recording. `pointfield types` prints its TypeScript.
/** @type {AsyncIterable<Message<PointCloud2>>} */
const messages = recording.messages({ topic });

for await (const { index, message } of messages) {
  // Neither the cloud nor the view copies the points.
  const points = view(fromPointCloud2(message), Position, { match: "names" });
  let nearest = Infinity;
  for (const { x, y, z } of points) {
    const range = Math.hypot(x, y, z);
    if (range < nearest) nearest = range; // a NaN point is never nearer
  }
  console.log(`${message.header.frame_id} #${index}: ${points.length} points, the nearest at ${nearest.toFixed(2)} m`);
}
