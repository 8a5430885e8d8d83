export type { Vector3 } from "./positions.js";
export { cropRangeImage, pixelOf, pointOf, type RangeImage, rangeImage } from "./range-image/range-image.js";
export { Octree, type OctreeNode } from "./search/octree.js";
