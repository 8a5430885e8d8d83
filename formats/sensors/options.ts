import type { DepthOptions } from "./depth/options.js";
import type { VelodyneOptions } from "./velodyne/options.js";

/** How what a sensor sent becomes a cloud. Each option applies to the sensors that it names. */
export interface SensorOptions extends VelodyneOptions, DepthOptions {
  /** Lidars: keeps the readings from `min` to `max` metres. */
  range?: { min: number; max: number };
  /** Depth images: the topic of their `CameraInfo`, where it is not obvious. */
  cameraInfo?: string;
  /** Depth images: the topic of colour images that are registered to them. */
  colorTopic?: string;
}
