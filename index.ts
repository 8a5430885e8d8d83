// biome-ignore-all assist/source/organizeImports: the API report follows this order.
export { type CloudFile, openCloud, readCloud } from "./src/io/cloud/read.js";
export { writeCloud } from "./src/io/cloud/write.js";
export { convert } from "./src/jobs/convert/convert.js";
export type { ConvertOptions, ConvertResult } from "./src/jobs/convert/options.js";
export type { FrameOptions } from "./src/ros/frames/options.js";
export { TransformTree } from "./src/ros/frames/tree.js";
export { parseUrdf } from "./src/ros/frames/urdf.js";
export { type CheckResult, check } from "./src/jobs/check.js";
export { diff } from "./src/jobs/diff.js";
export type { Finding } from "./src/jobs/findings.js";
export type {
  ColumnOptions,
  DecodeOptions,
  EncodeOptions,
  Encoding,
  Progress,
  ReadOptions,
  RecordingOptions,
  WriteOptions,
} from "./src/codec/options.js";
export { decodePcd } from "./formats/pcd/decode.js";
export { encodePcd } from "./formats/pcd/encode.js";
export { decodePly } from "./formats/ply/decode.js";
export { encodePly } from "./formats/ply/encode.js";
export { decodePointCloud2 } from "./src/ros/pointcloud2/decode.js";
export { encodePointCloud2 } from "./src/ros/pointcloud2/encode.js";
export {
  fromPointCloud2,
  type PointCloud2,
  type PointCloud2Like,
  toPointCloud2,
} from "./src/ros/pointcloud2/message.js";
export type { Wire } from "./src/ros/wire.js";
export type { Channel } from "./src/codec/container.js";
export type { Entry } from "./src/io/recording/entries.js";
export type { RawMessage } from "./src/io/recording/merge.js";
export type { Message } from "./src/io/recording/messages.js";
export { type CloudQuery, openRecording, type Query, type Recording } from "./src/io/recording/recording.js";
export type { Topic } from "./src/io/recording/topics.js";
export { type WriteRecordingOptions, writeRecording } from "./src/io/recording/write.js";
export { fromDepthImage } from "./formats/sensors/depth/depth-image.js";
export { fromHeightMap } from "./formats/sensors/depth/height-map.js";
export { parseIntrinsics } from "./formats/sensors/depth/intrinsics.js";
export type { Intrinsics } from "./formats/sensors/depth/options.js";
export { fromFoxglovePointCloud } from "./formats/sensors/foxglove/decode.js";
export { fromLaserScan } from "./formats/sensors/laser-scan/decode.js";
export { fromLivox } from "./formats/sensors/livox/decode.js";
export { fromPointCloud, toPointCloud } from "./formats/sensors/point-cloud/message.js";
export { parseCalibration } from "./formats/sensors/velodyne/calibration.js";
export { fromVelodyneScan } from "./formats/sensors/velodyne/decode.js";
export type { VelodyneCalibration, VelodyneOptions } from "./formats/sensors/velodyne/options.js";
export type { FolderInput } from "./src/bytes/folder.js";
export { type FolderSink, memorySink, type Sink } from "./src/bytes/sink.js";
export type { Input, Source } from "./src/bytes/source.js";
export type { Cloud, CloudHeader, CloudMetadata, Pose } from "./src/cloud.js";
export { mergeRgb, packRgb, splitRgb, unpackRgb } from "./src/colour.js";
export { column, fromColumns, fromInterleaved } from "./src/columns.js";
export { type Column, Datatype, type TypeName, typeNameOf } from "./src/datatype.js";
export { type Difference, diffClouds } from "./src/diff.js";
export { renameFields, retypeFields, selectFields } from "./src/edit-fields.js";
export { type ErrorCode, PointfieldError } from "./src/errors.js";
export type { Field } from "./src/field.js";
export { computeIsDense } from "./src/finite.js";
export type { Limits } from "./src/limits.js";
export type { PictureOptions } from "./src/picture/options.js";
export type { Loss, Warning } from "./src/report.js";
export { cast } from "./src/typed/cast.js";
export { checkFields, type Mismatch } from "./src/typed/check-fields.js";
export { createCloud, modify, type PointList } from "./src/typed/modify.js";
export {
  type Members,
  type Point,
  type PointType,
  type PointValues,
  pointType,
  type ReadonlyPoint,
} from "./src/typed/point-type.js";
export * from "./src/typed/presets.js";
export { type PointView, view } from "./src/typed/view.js";
export { validateCloud } from "./src/validate.js";
