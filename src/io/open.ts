import type { FolderInput } from "../bytes/folder.js";
import { onlyFile } from "../bytes/folder.js";
import type { Input, Source } from "../bytes/source.js";
import type { Cloud, CloudHeader } from "../cloud.js";
import { pointCount } from "../cloud.js";
import { checkOptionNames, checkOptionUse } from "../codec/check-options.js";
import {
  DAMAGE_OPTIONS,
  DEFINITION_OPTIONS,
  INPUT_FORMAT,
  JOB_OPTIONS,
  readerOptionsOf,
  readersOptions,
  sensorsOptions,
} from "../codec/common-options.js";
import { CODEC_OPTIONS } from "../codec/custom-codecs.js";
import type { CloudFormat, Codecs } from "../codec/format.js";
import type { OptionSpecs } from "../codec/option-spec.js";
import type { Encoding, ReaderOptions, RecordingOptions } from "../codec/options.js";
import { fail } from "../errors.js";
import type { FileStream } from "./cloud/stream.js";
import { collect, openStream } from "./cloud/stream.js";
import { openContainer } from "./recording/open.js";
import type { ContainerRecording } from "./recording/recording.js";
import type { KnownInput } from "./tell-format.js";
import { fileOf, identify } from "./tell-format.js";

/** A cloud file whose header has been read. It holds no file handle, so there is nothing to close. */
export interface CloudFile {
  readonly format: string;
  readonly encoding: Encoding;
  /** The whole cloud's fields, shape and metadata. */
  readonly header: CloudHeader;
  /** The points in order, as clouds of one row. Each call reads the file again. */
  batches(): AsyncIterable<Cloud>;
}

/** How any input is opened, apart from the options of its format and sensors. */
export type OpeningOptions = RecordingOptions & ReaderOptions;

/** The options of opening any input. */
function openingOptions({ formats, sensors }: Codecs): OptionSpecs {
  const common = { format: INPUT_FORMAT, batchBytes: {}, ...DAMAGE_OPTIONS, ...DEFINITION_OPTIONS, ...JOB_OPTIONS };
  return { ...common, ...CODEC_OPTIONS, ...sensorsOptions(sensors), ...readersOptions(formats) };
}

/** Tells an input's format, and checks the options against it. Those of sensors are checked by each query for clouds. */
export async function identifyToOpen(
  codecs: Codecs,
  input: Input | FolderInput,
  options: OpeningOptions,
): Promise<KnownInput> {
  const known = await identify(codecs, input, options.format, options.signal);
  const { format } = known;
  const ofRecordings = format.kind === "recording" && {
    ...DAMAGE_OPTIONS,
    ...DEFINITION_OPTIONS,
    ...sensorsOptions(codecs.sensors),
  };
  checkOptionUse(options, openingOptions(codecs), [readerOptionsOf(format), ofRecordings], `on ${fileOf(format)}`);
  return known;
}

function identifyChecked(codecs: Codecs, input: Input | FolderInput, options: OpeningOptions): Promise<KnownInput> {
  checkOptionNames(options, openingOptions(codecs));
  return identifyToOpen(codecs, input, options);
}

/** Opens a cloud file or a recording, whichever the input is. */
export async function open(
  codecs: Codecs,
  input: Input | FolderInput,
  options: OpeningOptions,
): Promise<(CloudFile & { kind: "cloud" }) | (ContainerRecording & { kind: "recording" })> {
  const { source, format } = await identifyChecked(codecs, input, options);
  if (format.kind === "cloud") {
    return { kind: "cloud", ...cloudFileOf(format, await openStream(format, onlyFile(source), options)) };
  }
  return Object.assign(await openContainer(codecs.sensors, format, source, options), { kind: "recording" as const });
}

/** Opens a recording, and refuses a cloud file. */
export async function openRecording(
  codecs: Codecs,
  input: Input | FolderInput,
  options: OpeningOptions,
): Promise<ContainerRecording> {
  const { source, format } = await identifyChecked(codecs, input, options);
  if (format.kind === "recording") return openContainer(codecs.sensors, format, source, options);
  return fail(
    "unsupported",
    `${source.name ?? "the input"} is one ${format.name} cloud, not a recording; use readCloud`,
  );
}

/** Opens a cloud file, and refuses a recording. */
export async function openCloud(codecs: Codecs, input: Input, options: OpeningOptions): Promise<CloudFile> {
  const { source, format } = onlyCloudFile(await identifyChecked(codecs, input, options));
  return cloudFileOf(format, await openStream(format, source, options));
}

// Up to here a file is read in one piece, which binary points can then stay in.
const WHOLE_FILE = 2 ** 30;

/** Reads a whole cloud file. */
export async function readCloud(codecs: Codecs, input: Input, options: OpeningOptions): Promise<Cloud> {
  const { source, format } = onlyCloudFile(await identifyChecked(codecs, input, options));
  const { batchBytes = source.size <= WHOLE_FILE ? WHOLE_FILE : undefined } = options;
  return collect(await openStream(format, source, { ...options, batchBytes }));
}

function onlyCloudFile({ source, format }: KnownInput): { source: Source; format: CloudFormat } {
  if (format.kind === "cloud") return { source: onlyFile(source), format };
  return fail(
    "unsupported",
    `${source.name ?? "the input"} is a ${format.name} recording, not one cloud; use openRecording`,
  );
}

function cloudFileOf(format: CloudFormat, stream: FileStream): CloudFile {
  const { extras: _, ...header } = stream.header;
  async function* batches(): AsyncGenerator<Cloud> {
    for await (const { extras: _, ...batch } of stream.batches()) if (pointCount(batch) > 0) yield batch;
  }
  return { format: format.name, encoding: stream.encoding, header, batches };
}
