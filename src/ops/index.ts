export { type ClusterOptions, dbscanClusters, euclideanClusters } from "./neighbours/clusters.js";
export { distancesTo } from "./neighbours/distances.js";
export { estimateNormals, type NormalOptions } from "./neighbours/normals.js";
export { removeRadiusOutliers, removeStatisticalOutliers } from "./neighbours/outliers.js";
export type { Vector3 } from "./positions.js";
export { cropRangeImage, pixelOf, pointOf, type RangeImage, rangeImage } from "./range-image/range-image.js";
export { createKdTree, type KdTree, type Neighbours } from "./search/kd-tree.js";
export { Octree, type OctreeNode } from "./search/octree.js";
