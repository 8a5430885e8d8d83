import type { Cloud } from "../../cloud.js";
import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { RecordingOptions } from "../../codec/options.js";
import type { CloudDecoder, Sensor, Surroundings } from "../../codec/sensor.js";
import { fail, printable } from "../../errors.js";
import type { Warning } from "../../report.js";
import type { Whereabouts } from "../../ros/frames/move.js";
import type { ResolvedFrameOptions } from "../../ros/frames/options.js";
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

/** The same clouds, moved as the options ask. Without `onRounded`, the first visible rounding is a warning. */
export function movingTo(
  read: CloudReader,
  whereabouts: (topic: string) => Promise<Whereabouts>,
  options: ResolvedFrameOptions & RecordingOptions,
  onRounded?: OnRounded,
): CloudReader {
  const movers = new Map<string, (cloud: Cloud) => Cloud>();
  // Only poses without times differ from topic to topic.
  const isByTopic = options.trajectory !== undefined && !options.trajectory.stamps;
  let hasWarned = false;
  const warnOnce: OnRounded = (field, error) => {
    if (!hasWarned) options.onWarning?.({ code: "rounded", message: movingLoss(field, error).message });
    hasWarned = true;
  };

  return async (message) => {
    const cloud = await read(message);
    if (!cloud) return undefined;
    const { cloudMover, skipUnposedOrThrow } = await import("../../ros/frames/move.js");
    const key = isByTopic ? message.topic : "";
    if (movers.size > 0 && !movers.has(key) && !options.poseFrame) {
      fail("bad-argument", "the clouds are of several topics; say with `poseFrame` whose the poses are");
    }
    // Reading the transforms is a pass over the recording, so a wrong topic is refused first.
    const move = movers.get(key) ?? cloudMover(options, onRounded ?? warnOnce, await whereabouts(message.topic));
    movers.set(key, move);
    try {
      return move(cloud);
    } catch (error) {
      skipUnposedOrThrow(error, placeOf(message), options);
      return undefined;
    }
  };
}
