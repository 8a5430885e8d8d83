import { pickOptions } from "../../codec/option-spec.js";
import type { RecordingOptions } from "../../codec/options.js";
import type { Sensor } from "../../codec/sensor.js";
import { sensorOf, sensorsOf, type Topic } from "../../io/recording/topics.js";

/** Whether a topic gives clouds, but a job that could keep its messages does so unless it is asked for them. */
export function isOnRequest(topic: Topic, sensors: readonly Sensor[]): boolean {
  return topic.givesClouds && sensorOf(topic, sensors)?.isOnRequest === true;
}

/** Whether an option is given that a topic's sensor takes, and those of the `others` do not. */
export function hasOwnOption(
  topic: Topic,
  others: readonly Topic[],
  sensors: readonly Sensor[],
  options: RecordingOptions,
): boolean {
  const given = Object.keys(pickOptions(options, sensorOf(topic, sensors)?.options));
  return given.some((name) => sensorsOf(others, sensors).every((other) => !other.options?.[name]));
}
