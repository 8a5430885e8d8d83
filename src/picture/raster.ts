import type { Shape } from "../cloud.js";
import { BACKGROUND, type Picture } from "./options.js";

/** The depth and the number of the nearest point at each pixel. The depth is infinite where there is none. */
interface Canvas extends Shape {
  depths: Float32Array;
  nearest: Uint32Array;
}

/** Draws projected points as shaded discs, on a canvas of which `oversampling` pixels a side make one. */
export function rasterize(xyz: Float64Array, colours: Uint8Array, shape: Shape, oversampling: number): Picture {
  const radius = Math.max(0.75 * oversampling, discRadius(xyz, shape));
  const canvas = splat(xyz, shape, radius);
  const reach = Math.max(1, Math.round(Math.min(shape.width, shape.height) / 500), Math.round(radius / 2));
  const [width, height] = [shape.width / oversampling, shape.height / oversampling];
  const data = new Uint8Array(3 * width * height);
  const sums = new Float32Array(3 * width);
  for (let y = 0; y < shape.height; y++) {
    for (let x = 0; x < shape.width; x++) {
      const pixel = y * shape.width + x;
      const light = canvas.depths[pixel] < Infinity ? lightAt(canvas, x, y, reach) : 0;
      const [from, to] = [3 * canvas.nearest[pixel], 3 * Math.floor(x / oversampling)];
      for (let c = 0; c < 3; c++) sums[to + c] += light > 0 ? light * colours[from + c] : BACKGROUND[c];
    }
    if ((y + 1) % oversampling > 0) continue;
    const row = Math.floor(y / oversampling) * sums.length;
    for (let i = 0; i < sums.length; i++) data[row + i] = sums[i] / oversampling ** 2 + 0.5;
    sums.fill(0);
  }
  return { width, height, data };
}

const POINTS_PER_CELL = 2;

/** A radius at which discs about meet: it follows the finest grid whose used cells hold two points on average. */
function discRadius(xyz: Float64Array, shape: Shape): number {
  const largest = Math.min(shape.width, shape.height) / 60;
  const distinct = usedCells(xyz, shape, 1);
  let cell = 2;
  while (cell < largest && usedCells(xyz, shape, cell) * POINTS_PER_CELL > distinct) cell *= 1.25;
  return 0.68 * cell;
}

function usedCells(xyz: Float64Array, { width, height }: Shape, cell: number): number {
  const columns = Math.ceil(width / cell);
  const used = new Uint8Array(columns * Math.ceil(height / cell));
  let count = 0;
  for (let at = 0; at < xyz.length; at += 3) {
    if (!(xyz[at] >= 0 && xyz[at] < width && xyz[at + 1] >= 0 && xyz[at + 1] < height)) continue;
    const index = Math.floor(xyz[at + 1] / cell) * columns + Math.floor(xyz[at] / cell);
    count += 1 - used[index];
    used[index] = 1;
  }
  return count;
}

const FARTHEST = 1e30;

function splat(xyz: Float64Array, { width, height }: Shape, radius: number): Canvas {
  const depths = new Float32Array(width * height).fill(Infinity);
  const nearest = new Uint32Array(width * height);
  for (let point = 0; 3 * point < xyz.length; point++) {
    const cx = xyz[3 * point] - 0.5;
    const cy = xyz[3 * point + 1] - 0.5;
    const centre = Math.max(-FARTHEST, Math.min(xyz[3 * point + 2], FARTHEST));
    for (let y = Math.max(0, Math.ceil(cy - radius)); y <= cy + radius && y < height; y++) {
      for (let x = Math.max(0, Math.ceil(cx - radius)); x <= cx + radius && x < width; x++) {
        const squared = (x - cx) * (x - cx) + (y - cy) * (y - cy);
        // Discs bulge, so that those of one surface meet halfway.
        const depth = centre + (0.3 * squared) / radius;
        if (squared > radius * radius || !(depth < depths[y * width + x])) continue;
        depths[y * width + x] = depth;
        nearest[y * width + x] = point;
      }
    }
  }
  return { width, height, depths, nearest };
}

const AROUND_X = [1, 1, 0, -1, -1, -1, 0, 1];
const AROUND_Y = [0, 1, 1, 1, 0, -1, -1, -1];
const STEEPEST_SLOPE = 8;
const SHADING = 0.26;

/** Eye-dome lighting: a pixel is the darker, the more its neighbours stand in front of it. */
function lightAt({ width, height, depths }: Canvas, x: number, y: number, reach: number): number {
  const depth = depths[y * width + x];
  let cover = 0;
  for (let i = 0; i < AROUND_X.length; i++) {
    const nx = x + reach * AROUND_X[i];
    const ny = y + reach * AROUND_Y[i];
    if (nx < 0 || nx >= width || ny < 0 || ny >= height) continue;
    const slope = (depth - depths[ny * width + nx]) / reach;
    if (slope > 0) cover += Math.min(slope, STEEPEST_SLOPE);
  }
  return Math.exp((-SHADING * cover) / AROUND_X.length);
}
