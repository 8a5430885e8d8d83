import { type Cloud, type CloudMetadata, metadataOf } from "../../../src/cloud.js";
import { fail } from "../../../src/errors.js";
import { requireMembers } from "../../../src/ros/message-parts.js";
import { checkPositive, emptyGrid } from "./grid.js";

/** Heights on a regular grid, row by row from the top, as in an image. */
export interface HeightMap {
  width: number;
  height: number;
  values: ArrayLike<number>;
}

/** Where a height map lies, and what its values mean. */
export interface HeightMapOptions extends CloudMetadata {
  /** Metres from one cell to the next. Default: 1. */
  cellSize?: number;
  /** Stored units to a metre. Default: 1. */
  heightScale?: number;
  /** Where the bottom left cell lies at a value of 0. Default: the origin. */
  origin?: { x: number; y: number; z?: number };
  /** The value of a cell that has no height. */
  noData?: number;
  /** Takes every n-th cell of every n-th row. */
  stride?: number;
}

/** The organized cloud of a height map seen from above: x to the right, y up the map. An unknown cell becomes NaN. */
export function fromHeightMap(map: HeightMap, options: HeightMapOptions = {}): Cloud {
  requireMembers(map, "a height map", { width: "count", height: "count", values: "list" });
  const { width, height, values } = map;
  if (values.length !== width * height) fail("bad-layout", `${values.length} values are not ${width} × ${height}`);
  const { cellSize = 1, heightScale = 1, origin = { x: 0, y: 0 }, noData = NaN, stride = 1 } = options;
  checkPositive({ cellSize, heightScale });
  const missing = values instanceof Float32Array ? Math.fround(noData) : noData;
  const cloud = emptyGrid(map, stride, ["x", "y", "z"]);
  const floats = new Float32Array(cloud.data.buffer);
  for (let row = 0, to = 0; row < height; row += stride) {
    for (let column = 0; column < width; column += stride, to += 3) {
      const value = values[row * width + column];
      if (Number.isFinite(value) && value !== missing) {
        floats[to] = origin.x + column * cellSize;
        floats[to + 1] = origin.y + (height - 1 - row) * cellSize;
        floats[to + 2] = (origin.z ?? 0) + value / heightScale;
      } else floats.fill(NaN, to, to + 3);
    }
  }
  return { ...cloud, ...metadataOf(options) };
}
