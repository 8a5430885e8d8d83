import type { Cloud } from "../../cloud.js";
import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { RecordingOptions } from "../../codec/options.js";
import type { CloudDecoder, Sensor, Surroundings } from "../../codec/sensor.js";
import { fail, located, PointfieldError, printable } from "../../errors.js";
import type { Warning } from "../../report.js";
import type { FrameOptions } from "../../ros/frames/options.js";
import type { TransformTree } from "../../ros/frames/tree.js";
import { movingLoss, type OnRounded } from "../../transform.js";
import { sensorOf } from "./topics.js";

/** A cloud and the message that it came from. */
export interface RecordedCloud {
  cloud: Cloud;
  message: RawMessage;
}

/** The clouds of messages whose channels give clouds. */
export async function* decodeClouds(
  messages: AsyncIterable<RawMessage>,
  sensors: readonly Sensor[],
  options: RecordingOptions,
  surroundings: Surroundings,
): AsyncGenerator<RecordedCloud> {
  const decoders = new Map<Channel, CloudDecoder>();
  const warned = new Set<string>();
  let current: RawMessage;
  // A driver's quirk repeats in every message, and once is enough to hear of it.
  function onWarning({ code, message }: Warning): void {
    const key = `${current.topic} ${message.replace(/[-\d.]+/g, "")}`;
    if (!warned.has(key)) options.onWarning?.({ code, message: `${placeOf(current)}: ${printable(message)}` });
    warned.add(key);
  }

  function load(channel: Channel): Promise<CloudDecoder> {
    const sensor = sensorOf(channel, sensors) as Sensor;
    const own = pickOptions(options, sensor.options);
    return sensor.load(channel, { ...own, limits: options.limits, onWarning }, surroundings);
  }

  for await (current of messages) {
    const { channel } = current;
    let cloud: Cloud;
    try {
      const decode = decoders.get(channel) ?? (await load(channel));
      decoders.set(channel, decode);
      cloud = await decode(current);
    } catch (error) {
      skipOrThrow(error, placeOf(current), "a cloud", options);
      continue;
    }
    yield { cloud, message: current };
  }
}

/** The same clouds in `frame`. Without `onRounded`, the first visible rounding is a warning. */
export async function* moveClouds(
  clouds: AsyncIterable<RecordedCloud>,
  frame: string,
  transforms: () => Promise<TransformTree>,
  options: FrameOptions & RecordingOptions,
  onRounded?: OnRounded,
): AsyncGenerator<RecordedCloud> {
  const { cloudMover } = await import("../../ros/frames/move.js");
  let move: ((cloud: Cloud) => Cloud) | undefined;
  let hasWarned = false;
  const warnOnce: OnRounded = (field, error) => {
    if (!hasWarned) options.onWarning?.({ code: "rounded", message: movingLoss(field, error).message });
    hasWarned = true;
  };

  for await (const { cloud, message } of clouds) {
    // Reading the transforms is a pass over the recording, so a wrong topic is refused first.
    move ??= await cloudMover(frame, options, onRounded ?? warnOnce, await transforms());
    let moved: Cloud;
    try {
      moved = move(cloud);
    } catch (error) {
      if (!(error instanceof PointfieldError && error.code === "out-of-range")) throw located(error, placeOf(message));
      const problem = `${placeOf(message)}: ${error.message}`;
      if (!options.skipDamaged) fail(error.code, `${problem}; \`skipDamaged\` leaves out such clouds`);
      options.onWarning?.({ code: "damaged", message: `skipped a cloud: ${problem}` });
      continue;
    }
    yield { cloud: moved, message };
  }
}
