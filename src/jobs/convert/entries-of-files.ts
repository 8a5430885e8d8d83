import type { RecordingFormat } from "../../codec/format.js";
import { fail } from "../../errors.js";
import { computeIsDense } from "../../finite.js";
import { collect } from "../../io/cloud/stream.js";
import { pack } from "../../kernels/repack.js";
import { editEachAhead } from "./edit-ahead.js";
import type { ConversionRequest, EntrySupply } from "./plan.js";
import { planReading, readInputClouds, sampleInputClouds } from "./read.js";

/** Cloud files as the messages of one topic. */
export async function entriesOfFiles({
  codecs,
  inputs,
  format,
  options,
}: ConversionRequest<RecordingFormat>): Promise<EntrySupply> {
  const { rate = 10, frameId = "map" } = options;
  const [topic, ...others] = [options.topic ?? "/points"].flat();
  if (topic === undefined || others.length > 0) fail("bad-argument", "cloud files go to one topic");
  if (!(rate > 0 && Number.isFinite(rate))) fail("bad-argument", `\`rate\` must be above 0 Hz, not ${rate}`);
  const read = await planReading(codecs, inputs, options, format);
  return {
    outline: { channels: [], extras: [], profile: "ros2" },
    async *entries(editor) {
      // Counting from the last stored stamp keeps rounding from adding up.
      let [anchor, since] = [0n, -1];
      const edited = editEachAhead(editor, (inTurn) => readInputClouds(read, inTurn(editor.onMoveRounded)));
      for await (const { stream } of edited) {
        const cloud = await collect(stream);
        [anchor, since] = cloud.stamp === undefined ? [anchor, since + 1] : [cloud.stamp, 0];
        const stamp = anchor + BigInt(Math.round((since * 1e9) / rate));
        // Few subscribers honour is_bigendian.
        const points = cloud.isBigEndian ? pack(cloud) : cloud;
        yield { topic, cloud: { ...points, stamp, frameId: cloud.frameId ?? frameId, isDense: computeIsDense(cloud) } };
      }
    },
    samples: () => sampleInputClouds(read),
    topics: async () => [{ topic, type: "sensor_msgs/PointCloud2", messages: inputs.length, asClouds: true }],
  };
}
