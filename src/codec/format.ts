import type { Feed, Reading } from "../bytes/feed.js";
import type { Folder } from "../bytes/folder.js";
import type { FolderSink, Sink } from "../bytes/sink.js";
import type { Source } from "../bytes/source.js";
import type { Cloud, CloudHeader, Shape } from "../cloud.js";
import type { Batches } from "../kernels/read-rows.js";
import type { Picture } from "../picture/options.js";
import type { ReportLoss } from "../report.js";
import type { Container, Contents, WriterOptions } from "./container.js";
import type { ColumnOptions, Compression, Encoding, Profile, ReadOptions, RecordingOptions } from "./options.js";

interface FormatIdentity {
  readonly name: string;
  /** In lower case, with the dot. The first is the one that new files get. */
  readonly extensions: readonly string[];
  /** Whether a file's first bytes mark it as this format. */
  matches(start: Uint8Array): boolean;
}

/** What a format for one cloud can hold. */
export interface CloudTraits {
  readonly name: string;
  /** What it can be written as, the default first. */
  readonly encodings: readonly Encoding[];
  /** What it keeps beside the fields. */
  readonly holds: readonly ("shape" | "stamp" | "frame" | "viewpoint")[];
}

/** A format whose file is one cloud. Its code is loaded on first use. */
export interface CloudFormat extends FormatIdentity, CloudTraits {
  readonly kind: "cloud";
  /** Whether colours and normals are `rgb` and `normal_x`, as in ROS, or `red` and `nx`, as in PLY. */
  readonly naming: "ros" | "ply";
  /** Whether its files are images, which become clouds by the depth options. */
  readonly isImage?: boolean;
  /** Whether it is written as a picture of the cloud. That stores no points, so it has no encodings and lists no losses. */
  readonly writesPicture?: boolean;
  /** The column options that its reader and its writer follow. */
  readonly columnOptions?: Partial<Record<"read" | "write", readonly (keyof ColumnOptions)[]>>;
  /** Whether one file takes many clouds, each point with its `Origin`. */
  readonly isTable?: boolean;
  /** Whether its files have a set of fields with set types, which a cloud gains by being written. */
  readonly hasStandardFields?: boolean;
  load(): Promise<CloudCodec>;
}

/** The reader and writer of a cloud format. It may have only one of them. */
export interface CloudCodec {
  open?(feed: Feed, options: ReadOptions): Reading<OpenedCloud>;
  createEncoder?(
    header: CloudHeader,
    encoding: Encoding,
    report: ReportLoss,
    options?: Pick<ColumnOptions, "columns">,
  ): CloudEncoder;
  encodePicture?(picture: Picture): Uint8Array;
}

/** A file whose header has been read. */
export interface OpenedCloud {
  header: CloudHeader;
  encoding: Encoding;
  body: Batches<Cloud>;
}

/** Writes one file: its head, then each batch, then its tail. */
export interface CloudEncoder {
  /**
   * For a format that must see the points before it writes any. `isWhole` is false where they can be read only once
   * and are too many to hold. The head is then written twice, the second time after the tail.
   */
  readonly survey?: { add(batch: Cloud): void; end(isWhole: boolean): void };
  /** The number of points written, for a format that leaves some out. */
  written?(): number;
  /** With `fixedLength`, every shape gives as many bytes, so that the head can be replaced once the count is known. */
  head(shape: Shape, fixedLength: boolean): Uint8Array;
  /** A batch has the header's fields, at any offsets and in either byte order. */
  body(batch: Cloud): Iterable<Uint8Array>;
  tail?(): Iterable<Uint8Array>;
}

/** A format whose file is a series of messages. Its code is loaded on first use. */
export interface RecordingFormat extends FormatIdentity {
  readonly kind: "recording";
  open(source: Source, options: RecordingOptions): Promise<Container>;
  /** Whether its files have neither a count nor an end mark, so that a cut between two records cannot be seen. */
  readonly isOpenEnded?: boolean;
  /** For a format whose recordings may be several files. */
  openFolder?(folder: Folder, options: RecordingOptions): Promise<Container>;
  readonly writer?: RecordingWriter<Sink, false> | RecordingWriter<FolderSink, true>;
}

/** Writes a recording as a stream. */
export interface RecordingWriter<Output, IsFolder extends boolean> {
  readonly writesFolder: IsFolder;
  /** The default first. */
  readonly compressions: readonly Compression[];
  readonly profiles: readonly Profile[];
  /** What it keeps beside channels and messages: publish times, and the extras of a format. */
  readonly holds: { readonly publishTime: boolean; readonly extrasOf?: string };
  write(output: Output, contents: Contents, options: WriterOptions): Promise<void>;
}

/** Any entry in the list of formats. */
export type Format = CloudFormat | RecordingFormat;
