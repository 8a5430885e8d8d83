export { type CloudFile, openCloud, readCloud } from "./formats/cloud/read.js";
export { writeCloud } from "./formats/cloud/write.js";
export { convert } from "./formats/convert/convert.js";
export type { ConvertOptions, ConvertResult } from "./formats/convert/options.js";
export type { FrameOptions } from "./formats/frames/options.js";
export { TransformTree } from "./formats/frames/tree.js";
export { parseUrdf } from "./formats/frames/urdf.js";
export { type CheckResult, check } from "./formats/inspect/check.js";
export { diff } from "./formats/inspect/diff.js";
export type { Finding } from "./formats/inspect/findings.js";
export type {
  ColumnOptions,
  DecodeOptions,
  EncodeOptions,
  Encoding,
  Progress,
  ReadOptions,
  RecordingOptions,
  WriteOptions,
} from "./formats/options.js";
export { decodePcd } from "./formats/pcd/decode.js";
export { encodePcd } from "./formats/pcd/encode.js";
export { decodePly } from "./formats/ply/decode.js";
export { encodePly } from "./formats/ply/encode.js";
export { decodePointCloud2 } from "./formats/pointcloud2/decode.js";
export { encodePointCloud2 } from "./formats/pointcloud2/encode.js";
export {
  fromPointCloud2,
  type PointCloud2,
  type PointCloud2Like,
  toPointCloud2,
} from "./formats/pointcloud2/message.js";
export type { Wire } from "./formats/pointcloud2/wire.js";
export type { Channel } from "./formats/recording/container.js";
export type { Entry } from "./formats/recording/entries.js";
export type { RawMessage } from "./formats/recording/merge.js";
export type { Message } from "./formats/recording/messages.js";
export { type CloudQuery, openRecording, type Query, type Recording } from "./formats/recording/recording.js";
export type { Topic } from "./formats/recording/topics.js";
export { type WriteRecordingOptions, writeRecording } from "./formats/recording/write.js";
export { fromDepthImage } from "./formats/sensors/depth/depth-image.js";
export { fromHeightMap } from "./formats/sensors/depth/height-map.js";
export { parseIntrinsics } from "./formats/sensors/depth/intrinsics.js";
export type { Intrinsics } from "./formats/sensors/depth/options.js";
export { fromFoxglovePointCloud } from "./formats/sensors/foxglove.js";
export { fromLaserScan } from "./formats/sensors/laser-scan.js";
export { fromLivox } from "./formats/sensors/livox.js";
export { fromPointCloud, toPointCloud } from "./formats/sensors/point-cloud.js";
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
