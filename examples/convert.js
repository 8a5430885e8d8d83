// Converts a recording, proves that a file kept every bit, and shows what happens where a format cannot.
//   node examples/convert.js
import { mkdir } from "node:fs/promises";
import { convert, diff, PointfieldError } from "pointfield/node";

const sample = "examples/sample.bag";
await mkdir("out", { recursive: true });

// A ROS 1 bag as a ROS 2 recording.
const { messages } = await convert(sample, "out/drive.mcap", { profile: "ros2" });
console.log(`drive.mcap has ${messages} messages`);

// One sweep as text. Ring, time, stamp and frame all survive.
await convert("out/drive.mcap", "out/sweep.ply", { index: 0, encoding: "ascii" });
const difference = await diff("out/sweep.ply", sample, { index: 0 });
console.log(difference?.message ?? "sweep.ply equals the bag's first message");

// KITTI's records hold only x, y, z and intensity. The rest is reported...
const { losses } = await convert("out/sweep.ply", "out/sweep.bin");
for (const { kind, message } of losses) console.log(`lost (${kind}): ${message}`);

// ...or, under `strict`, refused, and no file is written.
try {
  await convert("out/sweep.ply", "out/strict.bin", { strict: true });
} catch (error) {
  if (!(error instanceof PointfieldError)) throw error;
  console.log(`strict.bin was refused as ${error.code}`);
}
