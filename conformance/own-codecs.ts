import { builtInFormat, openCloud, openRecording, readCloud, writeCloud, writeRecording } from "../formats/api.js";
import type { ReadOptions } from "../formats/api-types.js";
import { type FolderSink, memorySink, type Sink } from "../src/bytes/sink.js";
import type { Cloud } from "../src/cloud.js";
import type { CloudFormat, RecordingFormat } from "../src/codec/format.js";
import { encodingsOf } from "../src/codec/format.js";
import type { Compression, Encoding, Profile } from "../src/codec/options.js";
import { typeNameOf } from "../src/datatype.js";
import { fail } from "../src/errors.js";
import { requireField } from "../src/field.js";
import { decodePointCloud2 } from "../src/ros/pointcloud2/decode.js";
import { encodePointCloud2 } from "../src/ros/pointcloud2/encode.js";
import type { Wire } from "../src/ros/wire.js";
import { pointType } from "../src/typed/point-type.js";
import { view } from "../src/typed/view.js";
import type { Codec } from "./codec.js";

type Value = number | bigint | boolean;

function readThroughView(cloud: Cloud, name: string): Value[] {
  const { datatype, count } = requireField(cloud.fields, name);
  const type = pointType({ [name]: { type: typeNameOf(datatype), count } });
  return [...view(cloud, type, { match: "names" })].flatMap((point) => {
    const value = point[name] as Value | ArrayLike<Value>;
    return typeof value === "object" ? Array.from(value) : [value];
  });
}

/** Whether a name is that of a PointCloud2 on a wire. */
export function isWire(name: string | undefined): name is Wire {
  return name === "ros1" || name === "cdr";
}

/** The encodings of a PointCloud2 also go by the names of PLY's. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  ros1: "binary",
  cdr: "binary",
  cdr_big_endian: "binary_big_endian",
};

function wireCodec(wire: Wire): Codec {
  return {
    encodings: wire === "cdr" ? ["cdr", "cdr_big_endian"] : ["ros1"],
    encode: (cloud, { encoding, onLoss }) =>
      encodePointCloud2(cloud, { wire, bigEndian: encoding.endsWith("_big_endian"), onLoss }),
    decode: (file, options) => decodePointCloud2(file, { ...options, wire }),
  };
}

/** What the laws must allow for in those of pointfield's formats that are unlike the rest. */
export const PECULIARITIES: Readonly<Record<string, Peculiarities | undefined>> = {
  // An image is no cloud without a camera, and any camera will do.
  png: { reading: { intrinsics: { fx: 1, fy: 1, cx: 0, cy: 0 } } },
  // A capture has neither a count nor an end mark.
  pcap: { storesCount: false },
  las: { addsStandardFields: true },
};

interface Peculiarities extends Pick<Codec, "storesCount"> {
  reading?: ReadOptions;
  /** Whether its files have a set of fields with set types, which a cloud gains by being written. */
  addsStandardFields?: boolean;
}

function cloudCodec(own: CloudFormat): Codec {
  const [format, encodings] = [own.name, encodingsOf(own)];
  const reading = { format, ...PECULIARITIES[format]?.reading };
  const reader: Codec = {
    decode: (file, options) => readCloud(file, { ...options, ...reading }),
    async *decodeBatches(file, options) {
      yield* (await openCloud(file, { ...options, ...reading })).batches();
    },
  };
  const writer: Codec = {
    encodings,
    async encode(cloud, { encoding, onLoss }) {
      const sink = memorySink();
      await writeCloud(sink, cloud, { format, encoding: encoding as Encoding, onLoss });
      return sink.bytes();
    },
  };
  return {
    ...(own.reader === undefined ? {} : reader),
    ...(encodings.length === 0 ? {} : writer),
    storesCount: own.holds.includes("shape"),
  };
}

/** A folder that keeps its one storage file, which can be read alone. */
function storageInto(sink: Sink): FolderSink {
  return { writeFile: (name, write) => write(name === "metadata.yaml" ? memorySink() : sink) };
}

/** A recording of one cloud. Its encodings are such as `"ros2/zstd"`. */
function recordingCodec({ name: format, writer }: RecordingFormat): Codec {
  const decode: Codec["decode"] = async (file, options) => (await openRecording(file, options)).cloud();
  if (!writer) return { decode, storesCount: PECULIARITIES[format]?.storesCount ?? true };
  return {
    decode,
    encodings: writer.profiles.flatMap((profile) => writer.compressions.map((how) => `${profile}/${how}`)),
    async encode(cloud, { encoding, onLoss }) {
      const sink = memorySink();
      const [profile, compression] = encoding.split("/") as [Profile, Compression];
      const output = writer.writesFolder ? storageInto(sink) : sink;
      await writeRecording(output, [{ topic: "/points", cloud }], { format, profile, compression, onLoss });
      return sink.bytes();
    },
  };
}

/** pointfield's own codec for a format or wire. */
export async function ownCodec(name: string): Promise<Codec> {
  if (isWire(name)) return { ...wireCodec(name), format: name, readField: readThroughView };
  const format = builtInFormat(name);
  const codec = format.kind === "cloud" ? cloudCodec(format) : recordingCodec(format);
  return { ...codec, format: format.name, readField: readThroughView };
}

/** A codec whose missing half is pointfield's. */
export interface Subject extends Codec {
  encodings: readonly string[];
  /** Whether the reader is only there to read what the writer under test wrote. */
  borrowsReader: boolean;
  /** Whether the writer is only there to give files to the reader under test. */
  borrowsWriter: boolean;
}

/** Fills in what a codec lacks. With nothing but a format, it is pointfield's own. */
export async function subjectOf(codec: Codec): Promise<Subject> {
  const isOwn = !(codec.encode || codec.decode || codec.decodeBatches || codec.readField);
  if (isOwn && codec.format === undefined) fail("bad-argument", "a codec needs a format, or encode and decode");
  const own = codec.format === undefined ? {} : await ownCodec(codec.format);
  const encodings = codec.encodings ?? own.encodings ?? ["binary"];
  if (encodings.length === 0) fail("bad-argument", "a codec needs at least one encoding");
  // Bound, since a codec may be an instance of a class.
  const encode = codec.encode?.bind(codec);
  // A writer that lists no encodings may know them by their other names alone.
  const renaming: Codec["encode"] =
    encode && isWire(own.format) && !codec.encodings
      ? (cloud, options) => encode(cloud, { ...options, encoding: OTHER_NAMES[options.encoding] })
      : undefined;
  return {
    format: own.format,
    encodings,
    supports: codec.supports,
    samples: codec.samples,
    storesCount: codec.storesCount ?? own.storesCount,
    encode: renaming ?? encode ?? own.encode,
    decode: codec.decode?.bind(codec) ?? own.decode,
    decodeBatches: isOwn ? own.decodeBatches : codec.decodeBatches?.bind(codec),
    readField: isOwn ? own.readField : codec.readField?.bind(codec),
    borrowsReader: !isOwn && !codec.decode,
    borrowsWriter: !isOwn && !codec.encode,
  };
}
