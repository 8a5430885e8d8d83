import { writeRecording } from "../../formats/api.js";
import { BUILT_IN } from "../../formats/built-in.js";
import { type FolderSink, memorySink } from "../../src/bytes/sink.js";
import type { Cloud } from "../../src/cloud.js";
import type { CloudFormat, RecordingFormat } from "../../src/codec/format.js";
import { encodingsOf } from "../../src/codec/format.js";
import type { Compression, Encoding, Profile } from "../../src/codec/options.js";
import { encodePointCloud2 } from "../../src/ros/pointcloud2/encode.js";
import { formatStamp } from "../../src/stamp.js";
import { type Feature, featuresOf } from "../features.js";
import { spellingsOf } from "../spellings/list.js";
import { damagedFiles } from "./damage.js";
import { type ExpectedCloud, expectedOf } from "./expected.js";
import { mediumOf } from "./medium.js";
import { isPacked, namedFor, plainFile } from "./plain-file.js";
import { samples } from "./samples.js";

/** What a reader must make of a vector: exactly one of `cloud`, `messages` and `refuse`. */
export interface ExpectedFile {
  /** The file, or a recording's folder, from the folder of all vectors. */
  path: string;
  format: string;
  /** As the laws name it: such as `binary` for a file, `cdr_big_endian` for a message, `ros2/zstd` for a recording. */
  encoding?: string;
  compression?: Compression;
  profile?: Profile;
  spelling?: string;
  features?: Feature[];
  cloud?: ExpectedCloud;
  messages?: { topic: string; logTime: string; cloud: ExpectedCloud }[];
  /** Why the file has no meaning. */
  refuse?: string;
}

/** A small file with known contents. */
export interface Vector {
  /** Such as `pcd/ascii/uint64`. */
  name: string;
  /** By path. There is one, unless the format is a folder. */
  files: Record<string, Uint8Array>;
  expected: ExpectedFile;
}

function vector(name: string, extension: string, bytes: Uint8Array, facts: Omit<ExpectedFile, "path">): Vector {
  const path = name + extension;
  return { name, files: { [path]: bytes }, expected: { path, ...facts } };
}

async function* fileVectors(format: CloudFormat, encoding: Encoding): AsyncGenerator<Vector> {
  const named = (name: string, bytes: Uint8Array, facts: Partial<ExpectedFile>): Vector =>
    vector(`${format.name}/${encoding}/${name}`, format.extensions[0], bytes, {
      format: format.name,
      encoding,
      ...facts,
    });
  for (const [name, cloud] of Object.entries(samples())) {
    const file = isPacked(cloud) && (await plainFile(cloud, format, encoding));
    if (!file) continue;
    const facts = { features: featuresOf(cloud), cloud: expectedOf(namedFor(cloud, format)) };
    yield named(name, file, facts);
    for (const { name: spelling, respell, sample = "plain" } of spellingsOf(format.name, encoding)) {
      if (name === sample) yield named(`spelling-${spelling}`, respell(file), { spelling, ...facts });
    }
    if (name !== "plain") continue;
    for (const damaged of await damagedFiles(file, await mediumOf(format.name))) {
      yield named(`refuse-${damaged.name}`, damaged.bytes, { refuse: damaged.reason });
    }
  }
}

function messageSamples(): [string, Cloud][] {
  return Object.entries(samples())
    .filter(([, cloud]) => !cloud.viewpoint)
    .map(([name, cloud]) => [name, { stamp: 0n, frameId: "", ...cloud }]);
}

const WIRES = {
  ros1: { wire: "ros1" },
  cdr: { wire: "cdr" },
  cdr_big_endian: { wire: "cdr", bigEndian: true },
} as const;

function* messageVectors(): Generator<Vector> {
  const format = "pointcloud2";
  for (const [encoding, options] of Object.entries(WIRES)) {
    const named = (name: string, bytes: Uint8Array, facts: Partial<ExpectedFile>): Vector =>
      vector(`${format}/${encoding}/${name}`, `.${options.wire}`, bytes, { format, encoding, ...facts });
    for (const [name, cloud] of messageSamples()) {
      const message = encodePointCloud2(cloud, options);
      const facts = { features: featuresOf(cloud), cloud: expectedOf(cloud) };
      yield named(name, message, facts);
      if (name !== "plain") continue;
      for (const { name: spelling, respell } of spellingsOf(options.wire)) {
        yield named(`spelling-${spelling}`, respell(message), { spelling, ...facts });
      }
      yield named("refuse-cut-data", message.slice(0, -9), { refuse: "the message ends early" });
    }
  }
}

const FIRST_LOG_TIME = 1_700_000_000_000_000_007n;
const LOG_INTERVAL = 100_000_000n;

async function recordingVector(format: RecordingFormat, profile: Profile, compression: Compression): Promise<Vector> {
  const name = `${format.name}/${profile}/${compression}`;
  const entries = messageSamples().map(([sample, cloud], i) => ({
    topic: `/${sample.replaceAll("-", "_")}`,
    cloud,
    logTime: FIRST_LOG_TIME + BigInt(i) * LOG_INTERVAL,
  }));
  const files: Vector["files"] = {};
  const folder: FolderSink = {
    name,
    async writeFile(file, write) {
      const sink = memorySink(file);
      const result = await write(sink);
      files[`${name}/${file}`] = sink.bytes();
      return result;
    },
  };
  const isFolder = format.writer?.writesFolder;
  const sink = memorySink();
  await writeRecording(isFolder ? folder : sink, entries, { format: format.name, profile, compression, strict: true });
  const messages = entries.map(({ topic, logTime, cloud }) => ({
    topic,
    logTime: formatStamp(logTime),
    cloud: expectedOf(cloud),
  }));
  const facts = { format: format.name, encoding: `${profile}/${compression}`, profile, compression, messages };
  return isFolder
    ? { name, files, expected: { path: name, ...facts } }
    : vector(name, format.extensions[0], sink.bytes(), facts);
}

/** Every vector: features × formats, spellings, files to refuse, PointCloud2 messages and recordings. */
export async function* vectors(): AsyncGenerator<Vector> {
  for (const format of BUILT_IN.formats) {
    if (format.kind === "cloud") {
      // A format with no header to declare its points leaves a reader free to choose their names and types.
      if (!format.holds.includes("shape")) continue;
      for (const encoding of encodingsOf(format)) yield* fileVectors(format, encoding);
    } else if (format.writer) {
      const { profiles, compressions } = format.writer;
      for (const profile of profiles) {
        for (const compression of compressions) yield await recordingVector(format, profile, compression);
      }
    }
  }
  yield* messageVectors();
}
