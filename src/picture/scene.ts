import { type CloudHeader, rowOf } from "../cloud.js";
import { fail } from "../errors.js";
import { positionsOf, requireCoordinates } from "../ops/positions.js";
import { takePoints } from "../ops/take.js";
import { type Direction, foreshorten, project } from "./camera.js";
import { colourPoints, colourSources } from "./colouring.js";
import type { Drawing, PictureOptions } from "./options.js";
import { rasterize } from "./raster.js";
import { evenlyInto, Sample } from "./sample.js";
import { guessUp, standUpright } from "./upright.js";

const SIZE = { width: 1200, height: 800 };
const MOST_OVERSAMPLED_PIXELS = 1 << 22;
const DIRECTIONS: Record<string, Direction> = { iso: [35, 35], top: [0, 90], front: [0, 0], side: [-90, 0] };
// A camera saw only one side of things, so the view stays near its own.
const BESIDE_CAMERA: Direction = [15, 12];

/** Draws a cloud's points in space. */
export function drawScene(header: CloudHeader, { color, view = "iso", up, size = SIZE }: PictureOptions): Drawing {
  const coordinates = requireCoordinates(rowOf(header, 0, new Uint8Array(0)));
  const sample = new Sample([...coordinates, ...colourSources(header.fields, color)]);
  return {
    add: evenlyInto(sample),
    finish() {
      const cloud = sample.take();
      if (cloud.width === 0) fail("out-of-range", "there is nothing to draw: the cloud has no points");
      const { xyz, indices, count } = positionsOf(cloud);
      if (count === 0) fail("out-of-range", "there is nothing to draw: every point has a NaN or infinite coordinate");
      const axis = up ?? guessUp(header, xyz);
      standUpright(xyz, axis);
      const heights = new Float64Array(count).map((_, i) => xyz[3 * i + 2]);
      const colours = colourPoints(count < cloud.width ? takePoints(cloud, indices) : cloud, color, heights);
      const oversampling = size.width * size.height <= MOST_OVERSAMPLED_PIXELS ? 2 : 1;
      const shape = { width: size.width * oversampling, height: size.height * oversampling };
      const isBesideCamera = view === "iso" && axis === "-y";
      if (isBesideCamera) foreshorten(xyz);
      project(xyz, isBesideCamera ? BESIDE_CAMERA : DIRECTIONS[view], shape);
      return rasterize(xyz, colours, shape, oversampling);
    },
  };
}
