/** A pinhole camera: focal lengths and principal point in pixels. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** The size of the images that it describes. An image of another size is refused. */
  width?: number;
  height?: number;
}

/** How a depth image becomes a cloud. */
export interface DepthOptions {
  /** The camera. A PNG needs it; in a recording it replaces the `CameraInfo`. */
  intrinsics?: Intrinsics;
  /** Stored units to a metre. Default: 1000 for integers, 1 for floats. */
  depthScale?: number;
  /** A depth of this many metres or more counts as no reading. */
  maxDepth?: number;
  /** Takes every n-th pixel of every n-th row. */
  stride?: number;
  /** Reads a PNG as a height map whose pixels are this many metres apart. */
  cellSize?: number;
}
