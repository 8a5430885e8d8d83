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
import type { OnRounded } from "../../transform.js";
import { movingLoss } from "../../transform.js";
import { sweepOf } from "./sweeps.js";
import { sensorOf } from "./topics.js";

/** The cloud of a message whose channel gives clouds. Undefined where it is damaged and skipped. */
export type CloudReader = (message: RawMessage) => Promise<Cloud | undefined>;

/** Decodes messages by their sensors. They must come in log-time order. */
export function cloudDecoder(
  sensors: readonly Sensor[],
  options: RecordingOptions,
  surroundings: Surroundings,
): CloudReader {
  const decoders = new Map<Channel, CloudDecoder>();
  const warned = new Set<string>();
  let current: RawMessage;
  // A driver's quirk repeats in every message, and once is enough to hear of it.
  function onWarning({ code, message }: Warning): void {
    const key = `${current.topic} ${message.replace(/[-\d.]+/g, "")}`;
    if (!warned.has(key)) options.onWarning?.({ code, message: `${placeOf(current)}: ${printable(message)}` });
    warned.add(key);
  }

  async function load(channel: Channel): Promise<CloudDecoder> {
    const sensor = sensorOf(channel, sensors) as Sensor;
    const own = pickOptions(options, sensor.options);
    const decode = await sensor.load(channel, { ...own, limits: options.limits, onWarning }, surroundings);
    decoders.set(channel, decode);
    return decode;
  }

  return async (message) => {
    current = message;
    try {
      return await (decoders.get(message.channel) ?? (await load(message.channel)))(message, sweepOf(message));
    } catch (error) {
      skipOrThrow(error, placeOf(message), "a cloud", options);
      return undefined;
    }
  };
}

/** The same clouds in `frame`. Without `onRounded`, the first visible rounding is a warning. */
export function movingTo(
  frame: string,
  read: CloudReader,
  transforms: () => Promise<TransformTree>,
  options: FrameOptions & RecordingOptions,
  onRounded?: OnRounded,
): CloudReader {
  let move: ((cloud: Cloud) => Cloud) | undefined;
  let hasWarned = false;
  const warnOnce: OnRounded = (field, error) => {
    if (!hasWarned) options.onWarning?.({ code: "rounded", message: movingLoss(field, error).message });
    hasWarned = true;
  };

  return async (message) => {
    const cloud = await read(message);
    if (!cloud) return undefined;
    // Reading the transforms is a pass over the recording, so a wrong topic is refused first.
    move ??= await (await import("../../ros/frames/move.js")).cloudMover(
      frame,
      options,
      onRounded ?? warnOnce,
      await transforms(),
    );
    try {
      return move(cloud);
    } catch (error) {
      if (!(error instanceof PointfieldError && error.code === "out-of-range")) throw located(error, placeOf(message));
      const problem = `${placeOf(message)}: ${error.message}`;
      if (!options.skipDamaged) fail(error.code, `${problem}; \`skipDamaged\` leaves out such clouds`);
      options.onWarning?.({ code: "damaged", message: `skipped a cloud: ${problem}` });
      return undefined;
    }
  };
}
