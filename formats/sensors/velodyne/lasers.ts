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
