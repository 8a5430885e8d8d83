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

/** The lasers of a Velodyne. */
export interface VelodyneCalibration {
  /** In the order of the packets. */
  readonly lasers: readonly VelodyneLaser[];
  /** Metres for each unit of distance. */
  readonly distanceResolution?: number;
}

/** What an Ouster's metadata says beside its beams' angles. In millimetres. */
export interface OusterFormat {
  /** As in `RNG19_RFL8_SIG16_NIR16`. */
  readonly profile: string;
  readonly serialNumber?: number;
  readonly columns: number;
  readonly columnsPerPacket: number;
  /** The first and last column that it sends. It may wrap around. */
  readonly columnWindow: readonly number[];
  /** How many columns each row moves to be destaggered. */
  readonly pixelShifts: readonly number[];
  /** Where beams start: out from the axis, and up. */
  readonly beamOrigin: readonly number[];
  /** 4×4, row by row. */
  readonly lidarToSensor: readonly number[];
}

/** What `parseCalibration` gives: plain data, with the lasers of any maker. */
export interface LidarCalibration extends VelodyneCalibration {
  /** Where it is an Ouster's metadata. */
  readonly ouster?: OusterFormat;
}
