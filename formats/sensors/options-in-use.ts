import type { CloudSource } from "../../src/codec/sensor.js";
import type { Warn } from "../../src/report.js";
import type { SensorOptions } from "./options.js";

const FOR_IMAGES = ["intrinsics", "depthScale", "maxDepth", "stride", "cameraInfo", "colorTopic", "cellSize"] as const;
const NAMES = ["range", "model", "calibration", "returns", ...FOR_IMAGES] as const;

/** An option that only some sensors have a use for. */
export type SensorOptionName = (typeof NAMES)[number];

/** Whether any option says how sensor data is to become clouds. */
export function hasSensorOptions(options: Partial<Record<SensorOptionName, unknown>>): boolean {
  return NAMES.some((name) => options[name] !== undefined);
}

/** Warns of the sensor options that are given but not `used`, so that nobody believes they had an effect. */
export function warnOfUnused(
  options: Partial<Record<SensorOptionName, unknown>> & { onWarning?: Warn },
  used: readonly SensorOptionName[],
  what: string,
): void {
  const flags = NAMES.filter((name) => options[name] !== undefined && !used.includes(name)).map(
    (name) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
  );
  if (flags.length === 0) return;
  const message = `${flags.join(", ")} ${flags.length === 1 ? "has" : "have"} no effect on ${what}`;
  options.onWarning?.({ code: "ignored", message });
}

/** The same source, warning of any sensor option but these. */
export function usingOnly(source: CloudSource, used: readonly (SensorOptionName & keyof SensorOptions)[]): CloudSource {
  return {
    ...source,
    load(channel, options, surroundings) {
      warnOfUnused(options, used, channel.type);
      return source.load(channel, options, surroundings);
    },
  };
}
