// Who takes part, how to tell that they are installed, and the command that runs each.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { benchPath, cached } from "./cache.js";
import { NEIGHBOUR_TASKS } from "./neighbours.js";
import { run, succeeds } from "./spawn.js";
import { LEAF } from "./voxel.js";

/** @import { Contender, Request } from "./types.js" */

// Debian's packages are installed for this interpreter, whichever one is first on the path.
const PYTHON = process.env.BENCH_PYTHON ?? "/usr/bin/python3";

// Debian's pkg-config file for rosbag names a package that has none.
const ROSBAG_FLAGS = [
  ...["pluginlib", "class_loader", "rcpputils", "rcutils", "ament_index_cpp"].map((name) => `-I/usr/include/${name}`),
  ...["rosbag_storage", "roscpp_serialization", "rostime", "cpp_common", "console_bridge"].map((name) => `-l${name}`),
];

const NODE_24 = benchPath("node_modules/node/bin/node");

/** Thrown where a job needs something that is not installed. The job is skipped, and has not failed. */
export class NotInstalled extends Error {}

/** @type {Record<string, Contender>} */
export const CONTENDERS = {
  pointfield: ours("ours"),
  "pointfield, one thread": ours("one thread", 1),
  PCL: {
    role: "peer",
    missing: needs("libpcl-dev and a C++ compiler", ["pkg-config", "--exists", "pcl_io"], ["c++", "--version"]),
    command: async (request) => [await pclHarnessFor(request.task), ...positional(request)],
  },
  "pcl-tools": { role: "peer", missing: needs("pcl-tools", ["which", "pcl_pcd2ply"]), command: pclTool },
  fast_float: cppPeer("fast-float", "libfast-float-dev", "fast_float/fast_float.h"),
  to_chars: cppPeer("to-chars", "libstdc++", "charconv"),
  libzstd: cppPeer("libzstd", "libzstd-dev", "zstd.h", ["-lzstd"]),
  nanoflann: cppPeer("nanoflann", "libnanoflann-dev", "nanoflann.hpp"),
  "C++ rosbag": cppPeer(
    "rosbag",
    "librosbag-storage-dev, libsensor-msgs-dev",
    "sensor_msgs/PointCloud2.h",
    ROSBAG_FLAGS,
  ),
  Open3D: pythonPeer("python3-open3d", "open3d"),
  rosbag: pythonPeer("python3-rosbag, python3-roslz4 and python3-sensor-msgs", "rosbag, roslz4, sensor_msgs.msg"),
  "three.js": nodePeer("three", "three"),
  "loaders.gl": nodePeer("loaders-gl", "@loaders.gl/core"),
  Foxglove: nodePeer("foxglove", "@foxglove/rosbag"),
  "@mcap/core": nodePeer("mcap", "@mcap/core"),
  "velodyne-cloud": nodePeer("velodyne-cloud", "@foxglove/velodyne-cloud"),
  copc: { ...nodePeer("copc"), missing: () => undefined },
  "web-e57": nodePeer("web-e57", "web-e57"),
  "DataView loop": { ...nodePeer("dataview"), missing: () => undefined },
  "read the file": floor((request) => nodeHarness("floor", request)),
  "write the bytes": floor((request) => nodeHarness("floor", request)),
  "copy the bytes": floor((request) => nodeHarness("floor", { ...request, task: "copy", calls: 1 })),
  cp: floor(({ input, output }) => ["cp", input, output]),
  "node -e 0": floor(() => [process.execPath, "-e", "0"]),
};

/** The contender of that name, or `NotInstalled`. */
export function installed(/** @type {string} */ name) {
  const missing = CONTENDERS[name].missing();
  if (missing) throw new NotInstalled(`needs ${missing}`);
  return CONTENDERS[name];
}

/**
 * Has the first installed one of `names` do a task once, to make an input or to read an output back.
 * @param {string[]} names
 * @param {Omit<Request, "runs" | "seconds">} request
 */
export async function runOnce(names, request) {
  const contender = installed(names.find((name) => !CONTENDERS[name].missing()) ?? names[0]);
  run(await contender.command({ ...request, runs: 0, seconds: 0 }));
}

/** @returns {Contender} */
function ours(role, jobs) {
  function command(request) {
    const [node, ...args] = ourCommandLine({ ...request, jobs }) ?? nodeHarness("pointfield", { ...request, jobs });
    if (!request.onNode24) return [node, ...args];
    if (!existsSync(NODE_24)) throw new NotInstalled("needs npm ci --prefix bench");
    return [NODE_24, ...args];
  }
  return { role, missing: ourBuild, command };
}

function ourBuild() {
  return existsSync(benchPath("../dist/index.js")) ? undefined : "npm run build";
}

function ourCommandLine({ task, input, output, encoding, jobs }) {
  const args = {
    info: ["info", input],
    convert: ["convert", input, output, "--encoding", encoding],
    extract: ["convert", input, `${output}/`, "--to", "pcd"],
    thin: ["convert", input, `${output}/`, "--voxel", String(LEAF), "--encoding", encoding],
  }[task];
  return (
    args && [
      process.execPath,
      benchPath("../dist/bin/pointfield.js"),
      ...args,
      ...(jobs ? ["--jobs", String(jobs)] : []),
    ]
  );
}

function pclTool({ input, output, encoding }) {
  const format = String(["ascii", "binary", "binary_compressed"].indexOf(encoding));
  if (input.endsWith(".ply")) return ["pcl_ply2pcd", "-format", format, input, output];
  if (output.endsWith(".ply")) return ["pcl_pcd2ply", "-format", format, input, output];
  const exactDigits = encoding === "ascii" ? ["9"] : [];
  return ["pcl_convert_pcd_ascii_binary", input, output, format, ...exactDigits];
}

function pclHarnessFor(task) {
  if (NEIGHBOUR_TASKS.includes(task)) return pclHarness("pcl-neighbours", "pcl_segmentation");
  if (task === "voxel") return pclHarness("pcl-voxel", "pcl_filters");
  return pclHarness("pcl", "pcl_io");
}

function pclHarness(name, library) {
  return compiled(name, run(["pkg-config", "--cflags", "--libs", library]).stdout.trim().split(/\s+/));
}

/** The program of `harness/NAME.cpp`, which is compiled again when its source or its flags change. */
function compiled(name, flags) {
  const source = benchPath(`harness/${name}.cpp`);
  const hash = createHash("sha1")
    .update(readFileSync(source))
    .update(readFileSync(benchPath("harness/timing.h")));
  const revision = hash.update(flags.join(" ")).digest("hex").slice(0, 8);
  const make = (path) => run(["c++", "-std=c++17", "-O2", source, "-o", path, ...flags]);
  return cached({ name: `${name}-${revision}`, make });
}

/** A loop as a C++ expert would write it, around a library that has this header. @returns {Contender} */
function cppPeer(harness, packageName, header, flags = []) {
  const probe = ["c++", "-std=c++17", "-E", "-x", "c++", "-include", header, "/dev/null"];
  return {
    role: "peer",
    missing: needs(`${packageName} and a C++ compiler`, probe),
    command: async (request) => [await compiled(harness, ["-O3", ...flags]), ...positional(request)],
  };
}

function nodeHarness(module, request) {
  const flags = ["--expose-gc", "--max-old-space-size=8192"];
  return [process.execPath, ...flags, benchPath("harness/node.js"), module, JSON.stringify(request)];
}

function positional({ task, input, output, encoding, runs, seconds }) {
  return [task, input, output, encoding, String(runs), String(seconds)];
}

/** @returns {Contender} */
function nodePeer(module, packageName) {
  return {
    role: "peer",
    missing: () => (existsSync(benchPath(`node_modules/${packageName}`)) ? undefined : "npm ci --prefix bench"),
    command: (request) => nodeHarness(module, request),
  };
}

/** @returns {Contender} */
function pythonPeer(packages, modules) {
  return {
    role: "peer",
    missing: needs(packages, [PYTHON, "-c", `import ${modules}`]),
    command: (request) => [PYTHON, benchPath("harness/python.py"), ...positional(request)],
  };
}

/** @returns {Contender} */
function floor(command) {
  return { role: "floor", missing: () => undefined, command };
}

function needs(packages, ...probes) {
  let found;
  return () => {
    found ??= probes.every(succeeds);
    return found ? undefined : packages;
  };
}
