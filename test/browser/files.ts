import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { column, encodePointCloud2, readCloud, writeCloud, writeRecording } from "../../node.js";
import { SCHEMA } from "../formats/rosbag2/support.js";
import { hex, sqlite } from "../formats/shared/sqlite/support.js";
import { buildBag, cloudOf } from "../support/bags.js";
import { encodeCloudini, encodeDraco, messageOf, pointsOf } from "../support/compressed-clouds.js";
import { cameraEntries } from "../support/images.js";
import { ROOT, run } from "../support/tools.js";

const cloud = cloudOf(Array.from({ length: 200 }, (_, i) => (i % 7) + 0.25));
const SEEDS = ["points.laz", "scans.e57"];
const CLOUDS = ["ascii.pcd", "binary.pcd", "binary_compressed.pcd", "ascii.ply", "binary.ply", "binary_big_endian.ply"];
const MCAPS = ["none.mcap", "lz4.mcap", "zstd.mcap"];
const COMPRESSED_CLOUDS = ["zstd", "zlib", "cloudini", "draco"].map((format) => `${format}-cloud.mcap`);
const FOLDERS = ["none", "lz4", "zstd"].map((compression) => `${compression}-mcap/`);

/** Those that need no package. */
export const CORE_FILES = [...CLOUDS, "none.bag", "lz4.bag"];
export const FILES = [
  ...CORE_FILES,
  "bz2.bag",
  ...MCAPS,
  ...COMPRESSED_CLOUDS,
  "none.db3",
  "message.db3",
  "file.db3.zstd",
  ...FOLDERS,
  "zstd-db3/",
  "points.csv",
  "points.las",
  ...SEEDS,
];

export const isRecording = (name) => /bag|mcap|db3/.test(name);
export const columnsOf = (of) => Object.fromEntries(of.fields.map(({ name }) => [name, [...column(of, name)]]));

function writeDb3(path, data) {
  const topic = "UPDATE topics SET type = 'sensor_msgs/msg/PointCloud2' WHERE id = 1; DELETE FROM topics WHERE id = 2;";
  sqlite(path, `${SCHEMA} ${topic} INSERT INTO messages VALUES (1, 1, 5, x'${hex(data)}');`);
}

/** Writes `FILES` into a folder. Returns each one's parts and the columns that it holds. */
export async function writeFiles(folder) {
  const at = (name) => join(folder, name);
  const zstd = (bytes) => run("zstd", ["-c"], bytes);
  mkdirSync(at("zstd-db3"), { recursive: true });
  for (const name of CLOUDS) await writeCloud(at(name), cloud, { encoding: name.split(".")[0] });
  for (const name of ["points.csv", "points.las"]) await writeCloud(at(name), cloud);
  for (const name of SEEDS) copyFileSync(join(ROOT, "test/fuzz/seeds", name), at(name));
  for (const name of ["none.bag", "lz4.bag", ...MCAPS, ...FOLDERS]) {
    await writeRecording(at(name), [{ topic: "/points", cloud }], { compression: name.split(/[.-]/)[0] });
  }
  const chunks = [[{ conn: 0, time: 5n, data: encodePointCloud2(cloud, { wire: "ros1" }) }]];
  const compress = (bytes) => run("bzip2", ["-c"], bytes);
  writeFileSync(at("bz2.bag"), buildBag([{ topic: "/points" }], chunks, { compression: "bz2", compress }));

  const cdr = encodePointCloud2(cloud, { wire: "cdr" });
  writeDb3(at("none.db3"), cdr);
  writeDb3(at("message.db3"), zstd(cdr));
  for (const name of ["file.db3.zstd", "zstd-db3/a.db3.zstd"])
    writeFileSync(at(name), zstd(readFileSync(at("none.db3"))));
  const metadata = ["relative_file_paths: [a.db3.zstd]", "compression_format: zstd", "compression_mode: FILE"];
  writeFileSync(at("zstd-db3/metadata.yaml"), ["rosbag2_bagfile_information:", ...metadata].join("\n  "));

  const columns = cloud.fields.map(({ name }) => ({ name, values: column(cloud, name) }));
  const formats = {
    zstd: zstd(pointsOf(columns)),
    zlib: gzipSync(pointsOf(columns)),
    cloudini: encodeCloudini(columns),
    draco: await encodeDraco(columns),
  };
  for (const [format, bytes] of Object.entries(formats)) {
    const entry = { topic: "/points", type: "point_cloud_interfaces/msg/CompressedPointCloud2", logTime: 1n };
    const message = messageOf(columns, format, bytes);
    await writeRecording(at(`${format}-cloud.mcap`), [{ ...entry, message }], { compression: "none" });
  }

  const text = { topic: "/text", type: "std_msgs/msg/String", message: { data: "héllo" }, logTime: 1n };
  await writeRecording(at("text.mcap"), [text]);
  await writeRecording(at("camera.mcap"), cameraEntries(), { compression: "none" });

  const files = {};
  for (const name of FILES) {
    const parts = name.endsWith("/") ? readdirSync(at(name)).map((part) => name + part) : [name];
    // These formats have fields of their own, so Node's reading of them is the measure.
    files[name] = { parts, columns: columnsOf(/\.(la[sz]|e57)$/.test(name) ? await readCloud(at(name)) : cloud) };
  }
  return files;
}
