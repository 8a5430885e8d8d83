/** The models whose packets are read. */
export const VELODYNE_MODELS = ["VLP-16", "VLP-16-HiRes", "HDL-32E", "VLP-32C", "HDL-64E", "VLS-128"] as const;

/** A model of Velodyne lidar. */
export type VelodyneModel = (typeof VELODYNE_MODELS)[number];

/** Where one laser points, and how its distances are corrected. In radians and metres. */
export interface VelodyneLaser {
  /** Up from the horizon. */
  readonly elevation: number;
  /** Anticlockwise from the packet's azimuth, seen from above. */
  readonly rotation: number;
  readonly distanceOffset: number;
  readonly verticalOffset: number;
  readonly horizontalOffset: number;
  /** A two-point calibration's distance offsets close to the sensor, along the maker's x and y. */
  readonly nearOffsets?: { readonly x: number; readonly y: number };
}

/** What `parseCalibration` gives. */
export interface VelodyneCalibration {
  /** In the order of the packets. */
  readonly lasers: readonly VelodyneLaser[];
  /** Metres for each unit of distance. */
  readonly distanceResolution?: number;
}

/** How Velodyne packets become a cloud. */
export interface VelodyneOptions {
  /** Overrides detection. */
  model?: VelodyneModel;
  /** From `parseCalibration`. Default: the model's nominal angles. */
  calibration?: VelodyneCalibration;
  /** Which returns of a dual-return sensor to keep. Default: `"both"`. */
  returns?: "both" | "strongest" | "last";
}
