import type { Feed, Reading } from "../bytes/feed.js";
import type { Folder } from "../bytes/folder.js";
import type { FolderSink, Sink } from "../bytes/sink.js";
import type { Source } from "../bytes/source.js";
import type { Cloud, CloudHeader, Shape } from "../cloud.js";
import type { Batches } from "../kernels/read-rows.js";
import type { Picture } from "../picture/options.js";
import type { ReportLoss } from "../report.js";
import type { Container, Contents, WriterOptions } from "./container.js";
import type { JobContext } from "./job-context.js";
import type { ImageWriter, RowWriter } from "./message-writers.js";
import type { OptionSpecs } from "./option-spec.js";
import type { Compression, Encoding, Profile, ReaderOptions, RecordingOptions } from "./options.js";
import type { Origin } from "./origin.js";
import type { Sensor } from "./sensor.js";

/** What tells a format from the others. */
export interface FormatIdentity {
  /** In lower case. */
  readonly name: string;
  /** In lower case, with the dot. The first is the one that new files get. */
  readonly extensions: readonly string[];
  /** Whether a file's first bytes mark it as this format. Absent where only the extension tells. */
  matches?(start: Uint8Array): boolean;
  /** @internal Whether the user brought it. */
  readonly isCustom?: boolean;
}

/** What a format for one cloud keeps beside the fields. The rest is reported as lost. */
export type Held = "shape" | "stamp" | "frame" | "viewpoint" | "origin";

/**
 * A meaning that other programs look for under one name and type: `rgb` or its three bytes, `normal_x` or `nx`, and
 * `intensity`. `unitColour` is a colour that may also be floats from 0 to 1.
 */
export type Slot = "colour" | "unitColour" | "normals" | "intensity";

/** A format whose file is one cloud. It may lack a reader or a writer, and their code is loaded on first use. */
export interface CloudFormat extends FormatIdentity {
  readonly kind: "cloud";
  readonly holds: readonly Held[];
  /** Whether colours and normals are `rgb` and `normal_x`, as in ROS, or `red` and `nx`, as in PLY. */
  readonly naming: "ros" | "ply";
  /** What a conversion adds where the cloud has it under another name or type. */
  readonly slots?: readonly Slot[];
  /** Whether the programs that open it take only float32 coordinates. */
  readonly isReadAsFloat32?: boolean;
  readonly reader?: {
    /** @internal */
    readonly options?: OptionSpecs;
    /** @internal Whether files store no types, so that two of them may be read in different ones. */
    readonly guessesTypes?: boolean;
    load(): Promise<OpenCloud>;
  };
  readonly writer?: PointWriter | TableWriter | PictureWriter;
  /** @internal How it stores the messages of a topic that is not read as clouds. */
  readonly messageWriter?: RowWriter | ImageWriter;
}

/** Reads a header, and leaves the points for `body`. */
export type OpenCloud = (feed: Feed, options: ReaderOptions) => Reading<OpenedCloud>;

/** A file whose header has been read. */
export interface OpenedCloud {
  header: CloudHeader;
  encoding: Encoding;
  body: Batches<Cloud>;
}

/** Stores the points of one cloud. */
export interface PointWriter {
  readonly kind: "points";
  /** The default first. */
  readonly encodings: readonly Encoding[];
  /** @internal */
  readonly options?: OptionSpecs;
  load(): Promise<CreateEncoder>;
}

/** Starts a file. `own` has the options that a built-in writer declares. */
export type CreateEncoder = (
  header: CloudHeader,
  encoding: Encoding,
  report: ReportLoss,
  own: object,
  job?: JobContext,
) => CloudEncoder;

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

/** Stores any number of clouds in one file, each point with its `Origin`. */
export interface TableWriter {
  readonly kind: "table";
  /** The default first. */
  readonly encodings: readonly Encoding[];
  /** @internal */
  readonly options?: OptionSpecs;
  load(): Promise<CreateTableEncoder>;
}

/** Starts a table. Each key of `columns`, the first cloud's origin, is a column. */
export type CreateTableEncoder = (
  header: CloudHeader,
  columns: Origin,
  encoding: Encoding,
  report: ReportLoss,
  own: object,
) => TableEncoder;

/** Writes one table: its head, then each batch, then its tail. */
export interface TableEncoder {
  head(): Uint8Array;
  body(batch: Cloud, origin: Origin): Iterable<Uint8Array>;
  tail(): Iterable<Uint8Array>;
}

/** Stores a picture of a cloud. That keeps no points, so it has no encodings and lists no losses. */
export interface PictureWriter {
  readonly kind: "picture";
  /** @internal */
  readonly options?: OptionSpecs;
  load(): Promise<(picture: Picture, own: object) => Uint8Array>;
}

/** A format whose file is a series of messages. Its code is loaded on first use. */
export interface RecordingFormat extends FormatIdentity {
  readonly kind: "recording";
  /** @internal Those of its reader. They arrive in the `options` of `open`. */
  readonly options?: OptionSpecs;
  /** `sensors` serve a format that holds their bare packets. */
  open(source: Source, options: RecordingOptions, sensors: readonly Sensor[]): Promise<Container>;
  /** @internal For a format whose recordings may be several files. */
  openFolder?(folder: Folder, options: RecordingOptions): Promise<Container>;
  /** @internal The name of a file which shows that its folder is such a recording. */
  readonly folderFiles?: RegExp;
  readonly writer?: RecordingWriter<Sink, false> | RecordingWriter<FolderSink, true>;
}

/** Writes a recording as a stream. */
export interface RecordingWriter<Output, IsFolder extends boolean> {
  readonly writesFolder: IsFolder;
  /** The default first. */
  readonly compressions: readonly Compression[];
  readonly profiles: readonly Profile[];
  /** What it keeps beside channels and messages. */
  readonly holds: {
    readonly publishTime: boolean;
    readonly sequence: boolean;
    readonly customData?: boolean;
    /** False where its readers pass over a message that was logged at time zero. */
    readonly timeZero?: boolean;
    /** The format whose extras it can write. */
    readonly extrasOf?: string;
  };
  /** @internal They arrive in the `options` of `write`. */
  readonly options?: OptionSpecs;
  /**
   * @internal For a writer of folders: the names of the files that make up a recording which is there already, and which the
   * new one replaces. The other shards of the same job are no such recording.
   */
  findOlder?(folder: Folder, shard: WriterOptions["shard"], isInput: boolean): Promise<string[]>;
  write(output: Output, contents: Contents, options: WriterOptions): Promise<void>;
}

/** Any entry in the list of formats. */
export type Format = CloudFormat | RecordingFormat;

/** All that the drivers can read and write. They are handed this, and know no format themselves. */
export interface Codecs {
  /** In the order in which they are tried on a file. */
  readonly formats: readonly Format[];
  readonly sensors: readonly Sensor[];
}

/** What a cloud format can be written as, the default first. */
export function encodingsOf({ writer }: CloudFormat): readonly Encoding[] {
  return writer === undefined || writer.kind === "picture" ? [] : writer.encodings;
}
