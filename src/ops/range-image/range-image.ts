import { allocate } from "../../bytes/allocate.js";
import { type Cloud, headerOf, metadataOf, type Pose, type Shape } from "../../cloud.js";
import { column } from "../../columns.js";
import { fail } from "../../errors.js";
import { identityPose, normalizePose } from "../../rigid.js";
import { PointWithRange } from "../../typed/presets.js";
import { view } from "../../typed/view.js";
import { checkCount, checkPositive } from "../arguments.js";
import { type Positions, positionsOf, type Vector3 } from "../positions.js";
import { cameraAt, type Pixel, type Projection, projector, unprojector } from "./projection.js";

/** An organized `PointWithRange` cloud. A pixel that saw nothing has the range -Infinity and NaN coordinates. */
export interface RangeImage extends Cloud {
  readonly projection: Projection;
}

/** The sensor of a range image. Angles are in degrees. */
export interface RangeImageOptions {
  /** Default: the cloud's viewpoint, or else the origin. */
  pose?: Pose;
  /** `"camera"` (the default, as in PCL): z ahead and y down. `"lidar"`: x ahead and z up. */
  axes?: "camera" | "lidar";
  /** Default: 360 by 180. */
  fieldOfView?: readonly [horizontal: number, vertical: number];
  /** Ranges within this distance of a pixel's nearest are averaged. Default: 0. */
  noise?: number;
  /** Nearer points are left out. Default: 0. */
  minRange?: number;
  /** Unobserved pixels to leave around what was seen. Default: 0. */
  border?: number;
}

/** A part of a range image, in its pixels. It may reach beyond the image. */
export interface PixelWindow extends Shape {
  left: number;
  top: number;
}

const UNOBSERVED = -Infinity;
const MOST_PIXELS = 2 ** 28;

/** What a sensor would see of a cloud, with `resolution` degrees to a pixel, cropped to what it saw. */
export function rangeImage(
  cloud: Cloud,
  resolution: number | readonly [horizontal: number, vertical: number],
  options: RangeImageOptions = {},
): RangeImage {
  const { axes = "camera", fieldOfView = [360, 180], border = 0 } = options;
  const degrees = typeof resolution === "number" ? [resolution, resolution] : resolution;
  for (const angle of degrees) checkPositive("the resolution", angle);
  for (const angle of fieldOfView) checkPositive("the field of view", angle);
  checkCount("the border", border, 0);
  if (axes !== "camera" && axes !== "lidar") fail("bad-argument", `axes is "camera" or "lidar", not "${axes}"`);
  // Without the nudge, 360 / 0.1 would be 3599 pixels.
  const pixels = (angle: number, axis: number): number => Math.floor(angle / degrees[axis] + 1e-9);
  const shape = { width: pixels(Math.min(fieldOfView[0], 360), 0), height: pixels(Math.min(fieldOfView[1], 180), 1) };
  if (shape.width * shape.height > MOST_PIXELS) {
    fail("limit", `${shape.width} × ${shape.height} pixels are too many; narrow the field of view`);
  }
  const pose = normalizePose(options.pose ?? cloud.viewpoint ?? identityPose());
  const projection: Projection = {
    resolution: [(degrees[0] * Math.PI) / 180, (degrees[1] * Math.PI) / 180],
    left: (pixels(360, 0) - shape.width) >> 1,
    top: (pixels(180, 1) - shape.height) >> 1,
    camera: axes === "lidar" ? cameraAt(pose) : pose,
  };
  const ranges = nearestRanges(positionsOf(cloud), projection, shape, options);
  const source = { ...shape, frameId: cloud.frameId, stamp: cloud.stamp, viewpoint: pose, projection };
  return imageOf(ranges, source, observedWindow(ranges, shape, border));
}

// A point also lends its range to the pixels around it that no point falls in, which closes small holes.
function nearestRanges(
  { xyz }: Positions,
  projection: Projection,
  { width, height }: Shape,
  { noise = 0, minRange = 0 }: RangeImageOptions,
): Float32Array {
  const ranges = new Float32Array(width * height).fill(UNOBSERVED);
  const hits = new Uint32Array(width * height);
  const project = projector(projection);
  const indexOf = (x: number, y: number): number => (x >= 0 && x < width && y >= 0 && y < height ? y * width + x : -1);
  for (let i = 0; i < xyz.length; i += 3) {
    const { column: x, row: y, range } = project(xyz[i], xyz[i + 1], xyz[i + 2]);
    const own = indexOf(Math.round(x), Math.round(y));
    if (own < 0 || range < minRange) continue;
    for (let corner = 0; corner < 4; corner++) {
      const near = indexOf(corner & 1 ? Math.ceil(x) : Math.floor(x), corner & 2 ? Math.ceil(y) : Math.floor(y));
      if (near >= 0 && hits[near] === 0 && (ranges[near] === UNOBSERVED || range < ranges[near])) ranges[near] = range;
    }
    if (hits[own] === 0 || range < ranges[own] - noise) [ranges[own], hits[own]] = [range, 1];
    else if (Math.abs(range - ranges[own]) <= noise) ranges[own] += (range - ranges[own]) / ++hits[own];
  }
  return ranges;
}

function observedWindow(ranges: Float32Array, { width, height }: Shape, border: number): PixelWindow {
  let [left, top, right, bottom] = [width, height, -1, -1];
  for (let i = 0; i < ranges.length; i++) {
    if (ranges[i] === UNOBSERVED) continue;
    left = Math.min(left, i % width);
    right = Math.max(right, i % width);
    bottom = Math.floor(i / width);
    top = Math.min(top, bottom);
  }
  if (right < 0) return { left: 0, top: 0, width: 0, height: 0 };
  const margin = 2 * border + 1;
  return { left: left - border, top: top - border, width: right - left + margin, height: bottom - top + margin };
}

type RangeSource = Pick<RangeImage, "width" | "height" | "frameId" | "stamp" | "viewpoint" | "projection">;

function imageOf(ranges: Float32Array, source: RangeSource, window: PixelWindow): RangeImage {
  const { left, top, width, height } = window;
  const projection = { ...source.projection, left: source.projection.left + left, top: source.projection.top + top };
  const unproject = unprojector(projection);
  const data = allocate(width * height * PointWithRange.pointStep);
  const floats = new Float32Array(data.buffer);
  const rangeSlot = PointWithRange.fields[3].offset / 4;
  for (let row = 0, at = 0; row < height; row++) {
    for (let x = 0; x < width; x++, at += PointWithRange.pointStep / 4) {
      const isInside = x + left >= 0 && x + left < source.width && row + top >= 0 && row + top < source.height;
      const range = isInside ? ranges[(row + top) * source.width + x + left] : UNOBSERVED;
      if (Number.isFinite(range)) floats.set(unproject({ column: x, row, range }), at);
      else floats.fill(Number.NaN, at, at + 3);
      floats[at + rangeSlot] = range;
    }
  }
  return { ...headerOf(PointWithRange, window), ...metadataOf(source), data, projection };
}

/** A window of a range image or, given a number, what it observed with a border of so many pixels. */
export function cropRangeImage(image: RangeImage, window: PixelWindow | number = 0): RangeImage {
  const ranges = column(image, "range", "float32");
  if (typeof window === "number") checkCount("the border", window, 0);
  const chosen = typeof window === "number" ? observedWindow(ranges, image, window) : window;
  for (const name of ["left", "top"] as const) checkCount(`the window's ${name}`, chosen[name], -MOST_PIXELS);
  for (const name of ["width", "height"] as const) checkCount(`the window's ${name}`, chosen[name], 0);
  return imageOf(ranges, image, chosen);
}

/** Where a point falls in a range image, and how far it is from the sensor. */
export function pixelOf(image: RangeImage, point: Vector3): Pixel {
  return projector(image.projection)(...point);
}

/** The point that a pixel shows. With `range`, the point that far along its ray, also between or beyond pixels. */
export function pointOf(image: RangeImage, pixel: Omit<Pixel, "range"> & { range?: number }): Vector3 | undefined {
  const { column: x, row, range = view(image, PointWithRange).at(x, row).range } = pixel;
  return Number.isFinite(range) ? unprojector(image.projection)({ column: x, row, range }) : undefined;
}
