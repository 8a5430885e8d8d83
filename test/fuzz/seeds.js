// A seed is { name, target, files, ...what its target needs }: valid input for one of targets.js.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";
import { BUILT_IN } from "../../dist/formats/built-in.js";
import { compressLz4 } from "../../dist/formats/shared/compression/lz4.js";
import { compressLzf } from "../../dist/formats/shared/compression/lzf.js";
import { encodePointCloud2, fromColumns, memorySink, writeCloud, writeRecording } from "../../dist/index.js";
import {
  encodeCloudini,
  encodeDraco,
  messageOf,
  plainDraco,
  pointsOf,
  sampleColumns,
} from "../support/compressed-clouds.js";
import { PAGE_SIZE, sealWal, withoutCrcs } from "./checksums.js";
import { imageSeeds } from "./image-seeds.js";
import { sampleMessages } from "./message-seeds.js";

const series = (Type, length) => Type.from({ length }, (_, i) => (Type === BigInt64Array ? BigInt(i) : i % 5));
const xyz = (n) => ({ x: series(Float32Array, n), y: series(Float32Array, n), z: series(Float32Array, n) });
const richColumns = (n) => ({
  ...xyz(n),
  rgb: { values: series(Uint32Array, n), type: "float32" },
  t: series(BigInt64Array, n),
  histogram: { values: series(Uint16Array, 3 * n), count: 3 },
});
const CLOUDS = {
  plain: fromColumns(xyz(7)),
  rich: fromColumns(richColumns(6), { height: 2, frameId: "map", stamp: 1700000000000000007n }),
  empty: fromColumns(richColumns(0)),
  fieldless: { ...fromColumns({}), width: 9 },
};

async function* cloudFiles({ name, extensions, reader, writer }) {
  if (!reader) return;
  for (const encoding of writer?.encodings ?? []) {
    for (const [kind, cloud] of Object.entries(CLOUDS)) {
      const sink = memorySink(`a${extensions[0]}`);
      try {
        await writeCloud(sink, cloud, { format: name, encoding });
      } catch (error) {
        if (kind === "fieldless" && error.code === "field-mismatch") continue;
        throw error;
      }
      yield { name: `${name} ${encoding} ${kind}`, target: "file", files: { [sink.name]: sink.bytes() } };
    }
  }
}

async function* recordings({ name, extensions, writer }, samples) {
  for (const compression of writer.compressions) {
    for (const profile of writer.profiles) {
      const files = {};
      const writeFile = async (fileName, write) => {
        const sink = memorySink(fileName);
        const result = await write(sink);
        files[fileName] = fileName.endsWith(".mcap") ? withoutCrcs(sink.bytes()) : sink.bytes();
        return result;
      };
      const entries = [
        ...Object.values(CLOUDS).map((cloud, i) => ({ topic: "/points", logTime: BigInt(i), cloud })),
        { ...samples[profile === "ros1" ? 0 : 1], logTime: 5n },
      ];
      const write = (output) => writeRecording(output, entries, { format: name, compression, profile });
      await (writer.writesFolder ? write({ name: "a", writeFile }) : writeFile(`a${extensions[0]}`, write));
      yield { name: `${name} ${compression} ${profile}`, target: "file", files };
    }
  }
}

/** A bag with zstd clouds, and the data of a `CompressedPointCloud2` in each other format. */
async function compressedClouds() {
  const sink = memorySink("a.bag");
  await writeRecording(sink, [{ topic: "/points", cloud: CLOUDS.rich }], { cloudCompression: "zstd" });
  const all = sampleColumns(8);
  const narrow = all.slice(2, 7);
  // An LZ4 frame has 11 bytes before its only block, and 8 after.
  const lz4 = { compression: "LZ4", compress: (bytes) => compressLz4(bytes).subarray(11, -8) };
  const samples = {
    gzip: [all, gzipSync(pointsOf(all))],
    zlib: [all, deflateSync(pointsOf(all))],
    "Cloudini 5": [all, encodeCloudini(all, { isBinary: true })],
    "Cloudini 4": [narrow, encodeCloudini(narrow, { version: 4, encoding: "LOSSLESS" })],
    "Cloudini 2": [all, encodeCloudini(all, { version: 2, isBinary: true, ...lz4 })],
    "plain Draco": [all, plainDraco(all)],
    "sequential Draco": [narrow, await encodeDraco(narrow)],
    "quantized Draco": [narrow, await encodeDraco(narrow, 10)],
  };
  return [
    { name: "bag with zstd clouds", target: "file", files: { [sink.name]: sink.bytes() } },
    ...Object.entries(samples).map(([name, [columns, data]]) => ({
      name,
      target: "compressedCloud",
      message: messageOf(columns, "", []),
      files: { data },
    })),
  ];
}

/** The files of a folder, or one file, by name. */
function filesAt(folder, name) {
  const path = join(folder, name);
  if (!statSync(path).isDirectory()) return { [name]: readFileSync(path) };
  return Object.fromEntries(readdirSync(path).map((each) => [each, readFileSync(join(path, each))]));
}

/** Databases that real SQLite makes, with interior and overflow pages; none where it is not installed. */
function databases() {
  const data = Buffer.from(encodePointCloud2(CLOUDS.rich, { wire: "cdr" })).toString("hex");
  const insert = (time) => `INSERT INTO messages VALUES (NULL, 1, ${time}, x'${data}');`;
  const script = `PRAGMA page_size = ${PAGE_SIZE}; PRAGMA journal_mode = WAL;
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT, offered_qos_profiles TEXT);
    CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type, encoding, encoded_message_definition);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER NOT NULL, data BLOB NOT NULL);
    INSERT INTO topics VALUES (1, '/points', 'sensor_msgs/msg/PointCloud2', 'cdr', '- durability: 1'), (2, '/a', 'a/msg/A', 'cdr', '');
    INSERT INTO message_definitions VALUES (1, 'a/msg/A', 'ros2msg', 'uint8[1200] a');
    INSERT INTO messages VALUES (NULL, 2, 1, x'00010000${"07".repeat(1200)}');
    ${insert(2)} ${insert(3)} PRAGMA wal_checkpoint(TRUNCATE); ${insert(4)} ${insert(5)}
.shell cp live a.db3 && cp live-wal a.db3-wal`;
  const cwd = mkdtempSync(join(tmpdir(), "pointfield-fuzz-"));
  try {
    const { error } = spawnSync("sqlite3", ["-bail", "live"], { cwd, input: script });
    if (error && !process.env.CI) {
      process.stderr.write("warning: sqlite3 is not installed, so .db3 files are not fuzzed\n");
      return [];
    }
    const files = { ...filesAt(cwd, "a.db3"), "a.db3-wal": sealWal(readFileSync(join(cwd, "a.db3-wal"))) };
    return [
      { name: "db3", target: "file", files: filesAt(cwd, "a.db3") },
      { name: "db3 with a log", target: "file", files },
    ];
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Valid inputs: each format that has a writer, each file or folder in seeds/, and the parsers within formats. */
export async function makeSeeds() {
  const samples = await sampleMessages();
  const seeds = [...databases(), ...(await compressedClouds())];
  for (const format of BUILT_IN.formats) {
    if (format.kind === "cloud") for await (const seed of cloudFiles(format)) seeds.push(seed);
    else if (format.writer) for await (const seed of recordings(format, samples)) seeds.push(seed);
  }
  const folder = fileURLToPath(new URL("seeds", import.meta.url));
  for (const name of readdirSync(folder).sort()) seeds.push({ name, target: "file", files: filesAt(folder, name) });
  for (const wire of ["ros1", "cdr"]) {
    for (const [kind, cloud] of Object.entries(CLOUDS)) {
      const files = { message: encodePointCloud2(cloud, { wire }) };
      seeds.push({ name: `PointCloud2 ${wire} ${kind}`, target: "pointCloud2", wire, files });
    }
  }
  for (const { channel, data } of samples) {
    const files = { data, ...(channel.definition && { definition: channel.definition.data }) };
    seeds.push({ name: `message ${channel.definition?.encoding ?? "json"}`, target: "message", channel, files });
  }
  seeds.push(...(await imageSeeds()));
  const trajectories = {
    TUM: "# time x y z qx qy qz qw\n1700000000.25 1 2 3 0 0 0.6 0.8\n1.7000000015e+09 2 2 3 0 0 0 1\n",
    KITTI: "1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 2.5 1 0 0 1e-2 0 0 1 0\n",
  };
  for (const [name, text] of Object.entries(trajectories)) {
    seeds.push({ name, target: "trajectory", files: { text: new TextEncoder().encode(text) } });
  }
  const { data } = fromColumns(richColumns(40));
  seeds.push({ name: "lzf", target: "lzf", size: data.length, files: { block: compressLzf(data) } });
  seeds.push({ name: "lz4", target: "lz4", size: data.length, files: { block: compressLz4(data) } });
  return seeds;
}
