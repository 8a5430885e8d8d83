export { type DeskewOptions, deskew, type PointTimeOptions } from "../deskew.js";
export { dropNonFinite } from "./../finite.js";
export type { TransformOptions } from "./../transform.js";
export { concatenate } from "./concatenate.js";
export { type Alignment, alignIcp, type IcpOptions } from "./fit/icp.js";
export { type FittedPlane, fitPlane, type Plane, type PlaneOptions } from "./fit/plane.js";
export { orientedBoundingBox } from "./measure/bounding-box.js";
export type { OrientedBox } from "./measure/box.js";
export { type ConvexHull, convexHull } from "./measure/hull.js";
export { bounds, centroid, covariance, type Matrix3 } from "./measure/moments.js";
export { type ClusterOptions, dbscanClusters, euclideanClusters } from "./neighbours/clusters.js";
export { distancesTo } from "./neighbours/distances.js";
export { estimateNormals, type NormalOptions } from "./neighbours/normals.js";
export { removeRadiusOutliers, removeStatisticalOutliers } from "./neighbours/outliers.js";
export { paint } from "./paint.js";
export type { Vector3 } from "./positions.js";
export type { Pixel, Projection } from "./range-image/projection.js";
export {
  cropRangeImage,
  type PixelWindow,
  pixelOf,
  pointOf,
  type RangeImage,
  type RangeImageOptions,
  rangeImage,
} from "./range-image/range-image.js";
export { createKdTree, type KdTree, type Neighbours, type SearchOptions } from "./search/kd-tree.js";
export { createOctree, type Octree, type OctreeNode } from "./search/octree.js";
export type { SelectOptions } from "./select/choose.js";
export { dropDuplicates } from "./select/duplicates.js";
export { selectIndices } from "./select/indices.js";
export { selectBox, selectRange, type ValueRange } from "./select/range.js";
export { type Prism, selectOrientedBox, selectPrism } from "./select/shapes.js";
export type { StopOptions, StopSignal } from "./signal.js";
export type { TabletopOptions } from "./tabletop/options.js";
export { type Segment, type Surface, segmentTabletop, type Tabletop } from "./tabletop/tabletop.js";
export { sampleEvery, sampleFarthest, sampleRandom } from "./thin/sample.js";
export { thinToCount } from "./thin/to-count.js";
export { voxelGrid } from "./thin/voxel-grid.js";
export { VoxelMap } from "./thin/voxel-map.js";
export { type Matrix4, scale, transform } from "./transform.js";
