import { inputFormat } from "../../../formats/built-in.js";
import { type Input, sourceOf } from "../../bytes/source.js";
import { type Cloud, type CloudHeader, pointCount } from "../../cloud.js";
import type { Encoding, ReadOptions } from "../../codec/options.js";
import { fail } from "../../errors.js";
import { type CloudStream, collect, openStream } from "./stream.js";
import { warnOfUnusedColumns } from "./unused-columns.js";

/** A cloud file whose header has been read. It holds no file handle, so there is nothing to close. */
export interface CloudFile {
  readonly format: string;
  readonly encoding: Encoding;
  /** The whole cloud's fields, shape and metadata. */
  readonly header: CloudHeader;
  /** The points in order, as clouds of one row. Each call reads the file again. */
  batches(): AsyncIterable<Cloud>;
}

async function open(input: Input, options: ReadOptions): Promise<CloudStream & Pick<CloudFile, "format" | "encoding">> {
  const source = await sourceOf(input, options.signal);
  const format = await inputFormat(options.format, source);
  warnOfUnusedColumns(options, [format]);
  if (format.kind === "cloud") return { ...(await openStream(format, source, options)), format: format.name };
  return fail(
    "unsupported",
    `${source.name ?? "the input"} is a ${format.name} recording, not one cloud; use openRecording`,
  );
}

/** Opens a cloud file in any format, to read it in batches with little memory. */
export async function openCloud(input: Input, options: ReadOptions = {}): Promise<CloudFile> {
  const stream = await open(input, options);
  const { extras: _, ...header } = stream.header;
  async function* batches(): AsyncGenerator<Cloud> {
    for await (const { extras: _, ...batch } of stream.batches()) if (pointCount(batch) > 0) yield batch;
  }
  return { format: stream.format, encoding: stream.encoding, header, batches };
}

// Up to here a file is read in one piece, which binary points can then stay in.
const WHOLE_FILE = 2 ** 30;

/** Reads a whole cloud file in any format. */
export async function readCloud(input: Input, options: ReadOptions = {}): Promise<Cloud> {
  return collect(await open(input, { ...options, batchBytes: options.batchBytes ?? WHOLE_FILE }));
}
