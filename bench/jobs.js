// The rows of both tables. A new row is one entry here; a new task also needs its contenders' code and a check.
import { bag, cloudFile, message, scene, xyzFile, zstdMcap } from "./inputs.js";
import { fasterThan, fasterThanPeers, growsAtMost, noLargerThan, peakMemory, startsWithin, within } from "./targets.js";
import { velodynePackets } from "./velodyne.js";

/** @import { Job } from "./types.js" */

/** 120,000 points a frame for the default 2 million. */
const FRAME_SHARE = 0.06;
const SMALL = 1000;
const MEMORY = peakMemory(200);

/** @returns {Job[]} */
export function jobsFor(/** @type {number} */ points) {
  const framePoints = Math.ceil(points * FRAME_SHARE);
  const plainBag = bag(framePoints, "none");
  const lz4Bag = bag(framePoints, "lz4");
  const mcap = zstdMcap(framePoints);
  const bagPeers = ["rosbag", "Foxglove"];

  /** A conversion against PCL's tools, then ours alone on ten times the points. */
  const convertAtScale = (from, to, factor) => {
    const job = convert(points, from, to, fasterThan("pcl-tools", factor), MEMORY);
    const large = convert(10 * points, from, to, MEMORY, growsAtMost(12, job, "a tenth of the points"));
    return [job, { ...large, name: `${job.name}, 10 × points`, contenders: ["pointfield"] }];
  };

  return [
    read(points, "ASCII PCD", fasterThanPeers(5)),
    write(points, "ASCII PCD", fasterThanPeers(4)),
    read(points, "ASCII PLY", fasterThanPeers(3)),
    write(points, "ASCII PLY", fasterThanPeers(4)),
    {
      name: "XYZ read",
      task: "read",
      input: xyzFile(points),
      // Open3D writes only coordinates, with ten places.
      lostInInput: /^(?:drops intensity ring|rounds [xyz ]+)$/,
      contenders: ["pointfield", "Open3D", "read the file"],
      targets: [fasterThan("Open3D", 3)],
    },
    read(points, "binary PCD", within(1.3, "read the file")),
    write(points, "binary PCD", fasterThanPeers(2)),
    read(points, "binary PLY", within(1.3, "read the file")),
    write(points, "binary PLY", fasterThanPeers(2)),
    read(points, "compressed PCD", fasterThan("PCL", 1.3)),
    write(points, "compressed PCD", fasterThan("PCL", 2.5), fasterThan("Open3D", 1), noLargerThan("PCL", 3)),
    ...["ros1", "cdr"].flatMap((wire) => [
      decode(points, wire, fasterThan("Foxglove", 1), growsAtMost(1.5, decode(SMALL, wire), `${SMALL} points`)),
      encode(points, wire),
    ]),
    {
      name: "typed view sum",
      task: "sum",
      input: scene(points),
      contenders: ["pointfield", "DataView loop"],
      targets: [within(2.5, "DataView loop")],
    },
    clouds("plain bag", plainBag, bagPeers, fasterThanPeers(1.5)),
    clouds("LZ4 bag", lz4Bag, bagPeers, fasterThanPeers(2)),
    clouds("zstd MCAP", mcap, ["@mcap/core"], fasterThan("@mcap/core", 1.2)),
    {
      name: "Velodyne packets decode",
      task: "velodyne",
      input: velodynePackets(points),
      contenders: ["pointfield", "velodyne-cloud"],
      targets: [fasterThan("velodyne-cloud", 1.5)],
    },
    {
      name: "voxel grid",
      task: "voxel",
      input: scene(points),
      contenders: ["pointfield", "PCL"],
      targets: [fasterThan("PCL", 1)],
    },
    neighbours(framePoints, "statistical outliers", "outliers"),
    neighbours(framePoints, "normals", "normals"),
    neighbours(framePoints, "Euclidean clusters", "clusters"),

    ...convertAtScale("ASCII PCD", "binary PCD", 3),
    ...convertAtScale("binary PCD", "ASCII PCD", 3),
    convert(points, "ASCII PLY", "binary PCD", fasterThan("pcl-tools", 3), MEMORY),
    convert(points, "binary PCD", "ASCII PLY", fasterThan("pcl-tools", 3), MEMORY),
    convert(points, "binary PCD", "compressed PCD", fasterThan("pcl-tools", 1.3)),
    convert(points, "compressed PCD", "binary PCD", fasterThan("pcl-tools", 1.3)),
    ...convertAtScale("binary PCD", "binary PLY", 1.3),
    {
      name: "info on a small PCD",
      task: "info",
      wholeProcess: true,
      input: file(SMALL, "binary PCD"),
      contenders: ["pointfield", "node -e 0"],
      targets: [startsWithin(40, "node -e 0")],
    },
    extract("plain bag", plainBag),
    extract("LZ4 bag", lz4Bag),
    extract("zstd MCAP", mcap),
  ];
}

const ENCODINGS = { ASCII: "ascii", binary: "binary", compressed: "binary_compressed" };

/** Takes apart a kind of file such as "ASCII PCD". */
function parseKind(kind) {
  const [encoding, format] = kind.split(" ");
  return { encoding: ENCODINGS[encoding], format: format.toLowerCase() };
}

function file(points, kind) {
  const { format, encoding } = parseKind(kind);
  return cloudFile(points, format, encoding);
}

function outputAs(kind) {
  const { format, encoding } = parseKind(kind);
  return { output: `out.${format}`, encoding };
}

/** @returns {Job} */
function read(points, kind, ...targets) {
  const contenders = ["pointfield", "PCL", "Open3D", "three.js", "loaders.gl", "read the file"];
  return { name: `${kind} read`, task: "read", input: file(points, kind), contenders, targets };
}

/** @returns {Job} */
function write(points, kind, ...targets) {
  const contenders = ["pointfield", "PCL", "Open3D", "write the bytes"];
  const files = { input: scene(points), sample: file(points, kind), ...outputAs(kind) };
  return { name: `${kind} write`, task: "write", ...files, contenders, targets };
}

/** @returns {Job} */
function decode(points, wire, ...targets) {
  const contenders = ["pointfield", "Foxglove", "copy the bytes"];
  const input = message(points, wire);
  return {
    name: `PointCloud2 ${wire} decode`,
    task: "decode",
    input,
    encoding: wire,
    calls: 20_000,
    contenders,
    targets,
  };
}

/** @returns {Job} */
function encode(points, wire, ...targets) {
  const contenders = ["pointfield", "Foxglove", "copy the bytes"];
  return {
    name: `PointCloud2 ${wire} encode`,
    task: "encode",
    input: scene(points),
    encoding: wire,
    contenders,
    targets,
  };
}

/** @returns {Job} */
function clouds(kind, input, peers, ...targets) {
  const contenders = ["pointfield", ...peers, "read the file"];
  return { name: `${kind} clouds`, task: "clouds", input, contenders, targets };
}

/** @returns {Job} */
function neighbours(points, name, task) {
  return { name, task, input: scene(points), contenders: ["pointfield", "PCL"], targets: [within(1.5, "PCL")] };
}

/** @returns {Job} */
function convert(points, from, to, ...targets) {
  const contenders = ["pointfield", "pcl-tools", "cp"];
  const files = { input: file(points, from), ...outputAs(to) };
  return { name: `convert ${from} to ${to}`, task: "convert", wholeProcess: true, ...files, contenders, targets };
}

/** @returns {Job} */
function extract(kind, input) {
  return {
    name: `extract ${kind}`,
    task: "extract",
    wholeProcess: true,
    input,
    contenders: ["pointfield"],
    targets: [MEMORY],
  };
}
