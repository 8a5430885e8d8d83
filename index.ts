export {
  check,
  cloudFilesIn,
  convert,
  describe,
  diff,
  generateTypes,
  open,
  openCloud,
  openRecording,
  readCloud,
  writeCloud,
  writeRecording,
} from "./formats/api.js";
export type {
  CheckOptions,
  CloudQuery,
  ConvertOptions,
  DescribeOptions,
  DiffFilesOptions,
  GenerateTypesOptions,
  OpenedInput,
  OpenOptions,
  ReadOptions,
  Recording,
  WriteOptions,
} from "./formats/api-types.js";
export type { SensorOptions } from "./formats/built-in.js";
export { decodePcd } from "./formats/pcd/decode.js";
export { encodePcd } from "./formats/pcd/encode.js";
export type { PcdEncoding } from "./formats/pcd/types.js";
export { decodePly } from "./formats/ply/decode.js";
export { encodePly } from "./formats/ply/encode.js";
export type { PlyEncoding } from "./formats/ply/types.js";
export {
  type CompressedPointCloud2,
  type CompressedPointCloud2Like,
  fromCompressedPointCloud2,
  toCompressedPointCloud2,
} from "./formats/sensors/compressed-cloud/message.js";
export type { CompressedImageLike } from "./formats/sensors/depth/compressed-image.js";
export { type DecompressedImage, decompressImage } from "./formats/sensors/depth/decompress.js";
export { type DepthImageOptions, fromDepthImage } from "./formats/sensors/depth/depth-image.js";
export { fromHeightMap, type HeightMap, type HeightMapOptions } from "./formats/sensors/depth/height-map.js";
export type { ImageLike } from "./formats/sensors/depth/image.js";
export { type CameraInfoLike, type Intrinsics, parseIntrinsics } from "./formats/sensors/depth/intrinsics.js";
export type { DepthOptions, DepthTopicOptions } from "./formats/sensors/depth/options.js";
export { type FoxglovePointCloudLike, fromFoxglovePointCloud } from "./formats/sensors/foxglove/decode.js";
export { fromHesaiScan } from "./formats/sensors/hesai/decode.js";
export { fromLaserScan, type LaserScanLike } from "./formats/sensors/laser-scan/decode.js";
export { fromLivox, type LivoxLike } from "./formats/sensors/livox/decode.js";
export { fromOusterPackets } from "./formats/sensors/ouster/decode.js";
export {
  fromPointCloud,
  type PointCloud,
  type PointCloudLike,
  toPointCloud,
} from "./formats/sensors/point-cloud/message.js";
export { fromRoboSenseScan } from "./formats/sensors/robosense/decode.js";
export {
  fromVelodyneScan,
  type VelodynePacketLike,
  type VelodyneScanLike,
  type VelodyneScanOptions,
} from "./formats/sensors/velodyne/decode.js";
export type { VelodyneModel, VelodyneOptions } from "./formats/sensors/velodyne/options.js";
export type { ColumnOptions, OutputColumnOptions } from "./formats/shared/column-options.js";
export { parseCalibration } from "./formats/shared/lidar/calibration.js";
export type {
  LidarCalibration,
  OusterFormat,
  VelodyneCalibration,
  VelodyneLaser,
} from "./formats/shared/lidar/lasers.js";
export type { LidarOptions, PacketOptions } from "./formats/shared/lidar/options.js";
export type { PacketLike, PacketScanLike } from "./formats/shared/lidar/packets.js";
export type { RangeOptions } from "./formats/shared/range-options.js";
export { serveTasks } from "./formats/tasks.js";
export type { FolderInput } from "./src/bytes/folder.js";
export { type FolderSink, type MemorySink, memorySink, type Sink } from "./src/bytes/sink.js";
export type { Input, Source } from "./src/bytes/source.js";
export type { StreamInput } from "./src/bytes/stream-input.js";
export type { StreamOutput } from "./src/bytes/stream-output.js";
export type { Cloud, CloudHeader, CloudMetadata, Extra, LocalOrigin, Pose, Shape } from "./src/cloud.js";
export type { Channel, Definition, RawMessage, StoredMessage } from "./src/codec/container.js";
export type * from "./src/codec/contracts.js";
export type {
  Compression,
  DecodeOptions,
  EncodeOptions,
  Encoding,
  JobOptions,
  Profile,
  Progress,
  RecordingOptions,
} from "./src/codec/options.js";
export { type Colour, mergeRgb, packRgb, splitRgb, unpackRgb } from "./src/colour.js";
export { type ColumnInput, column, fromColumns, fromInterleaved, type NewCloudOptions } from "./src/columns.js";
export { type ArrayOfType, type Column, Datatype, type TypeName, typeNameOf } from "./src/datatype.js";
export type { PointTimeOptions } from "./src/deskew.js";
export { type Difference, type DiffOptions, diffClouds } from "./src/diff.js";
export { renameFields, retypeFields, selectFields } from "./src/edit-fields.js";
export { type ErrorCode, PointfieldError } from "./src/errors.js";
export type { Field, Layout } from "./src/field.js";
export { computeIsDense } from "./src/finite.js";
export type { CloudFile } from "./src/io/open.js";
export type { CloudEntry, Entry, MessageEntry, RecordedEntry } from "./src/io/recording/entries.js";
export type { LogTime } from "./src/io/recording/log-time.js";
export type { Message } from "./src/io/recording/messages.js";
export type { Query, TransformQuery } from "./src/io/recording/recording.js";
export type { MessageSelection } from "./src/io/recording/select.js";
export type { Topic } from "./src/io/recording/topics.js";
export type {
  CloudMessage,
  Entries,
  RawTopicMessage,
  TopicEntry,
  TopicMessage,
  TopicName,
  TopicQuery,
} from "./src/io/recording/typed-topics.js";
export type { WriteRecordingOptions } from "./src/io/recording/write.js";
export type { CheckResult } from "./src/jobs/check.js";
export type { CloudFilesOptions } from "./src/jobs/cloud-folder.js";
export type { Operation } from "./src/jobs/convert/operations.js";
export type { EditOptions, InputOptions, OutputOptions } from "./src/jobs/convert/options.js";
export type { ConversionPlan, ConvertResult } from "./src/jobs/convert/plan.js";
export type { ShapingOptions } from "./src/jobs/convert/shaping-options.js";
export type { CloudDescription, RecordingDescription } from "./src/jobs/describe.js";
export type { Finding, Trouble } from "./src/jobs/findings.js";
export type { Limits } from "./src/limits.js";
export type { PictureOptions } from "./src/picture/options.js";
export { type PointTimesOptions, pointTimes } from "./src/point-times.js";
export type { TaskWorker, ThreadPort } from "./src/pool/task.js";
export type { ThreadOptions } from "./src/pool/threads.js";
export type { Loss, LossOptions, ReportLoss, Warn, Warning } from "./src/report.js";
export type { FoxgloveTimeLike } from "./src/ros/foxglove-parts.js";
export type { FrameTransformLike, TransformMessageLike, TransformStampedLike } from "./src/ros/frames/message.js";
export type { FrameOptions } from "./src/ros/frames/options.js";
export { parseTrajectory, type Trajectory } from "./src/ros/frames/trajectory.js";
export { TransformTree } from "./src/ros/frames/tree.js";
export { parseUrdf } from "./src/ros/frames/urdf.js";
export type { BytesLike, HeaderLike } from "./src/ros/message-parts.js";
export { channelDecoder, messageCodec, messageTranslator } from "./src/ros/messages/api.js";
export type { MessageCodec, MessageInput, MessageTranslator, MessageType } from "./src/ros/messages/message-type.js";
export { type DecodePointCloud2Options, decodePointCloud2 } from "./src/ros/pointcloud2/decode.js";
export { type EncodePointCloud2Options, encodePointCloud2 } from "./src/ros/pointcloud2/encode.js";
export {
  fromPointCloud2,
  type PointCloud2,
  type PointCloud2Like,
  type ToPointCloud2Options,
  toPointCloud2,
} from "./src/ros/pointcloud2/message.js";
export type { RosTimeLike } from "./src/ros/time.js";
export type { Wire } from "./src/ros/wire.js";
export { type CastOptions, cast } from "./src/typed/cast.js";
export { checkFields, type MatchOptions, type Mismatch } from "./src/typed/check-fields.js";
export { type ColumnView, columnView } from "./src/typed/column-view.js";
export { createCloud, modify, type PointList } from "./src/typed/modify.js";
export {
  type Member,
  type Members,
  type MemberValue,
  type Point,
  type PointType,
  type PointTypeOptions,
  type PointValues,
  pointType,
  type ReadonlyColumn,
  type ReadonlyPoint,
  type ScalarOf,
  type TypeOfMember,
} from "./src/typed/point-type.js";
export * from "./src/typed/presets.js";
export { type PointView, view } from "./src/typed/view.js";
export { validateCloud } from "./src/validate.js";
