// The types that a user's own format or sensor is written against.

export type { Feed, Reading } from "../bytes/feed.js";
export type { Batches } from "../kernels/read-rows.js";
export type { Picture } from "../picture/options.js";
export type {
  Chunk,
  ChunkSummary,
  Container,
  ContainerExtra,
  Contents,
  CustomData,
  WriterOptions,
} from "./container.js";
export type { CodecOptions } from "./custom-codecs.js";
export type {
  CloudEncoder,
  CloudFormat,
  CreateEncoder,
  CreateTableEncoder,
  Format,
  FormatIdentity,
  Held,
  OpenCloud,
  OpenedCloud,
  PictureWriter,
  PointWriter,
  RecordingFormat,
  RecordingWriter,
  Slot,
  TableEncoder,
  TableWriter,
} from "./format.js";
export type { JobContext } from "./job-context.js";
export type { ReaderOptions } from "./options.js";
export type { Origin } from "./origin.js";
export type { CapturedPacket, CloudDecoder, PacketProtocol, Sensor, Surroundings, SweepCutter } from "./sensor.js";
