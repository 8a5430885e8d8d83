import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseSync } from "@loaders.gl/core";
import { PCDLoader as GlPcd } from "@loaders.gl/pcd";
import { PLYLoader as GlPly } from "@loaders.gl/ply";
import { ColorManagement, setConsoleFunction } from "three";
import { PCDLoader } from "three/addons/loaders/PCDLoader.js";
import { PLYLoader } from "three/addons/loaders/PLYLoader.js";
import { encodePcd, fromColumns, readCloud } from "../../dist/index.js";
import { commandProgram } from "../../dist/node/run-command.js";
import { arrayOver, datatypeOf } from "../../dist/src/datatype.js";

// A peer reads files, and what it found is handed to the judge as a binary PCD file. `unclaimed` names the vectors
// that its documents or its data model leave out.

const PYTHON = "/usr/bin/python3";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const packageVersion = (folder) => JSON.parse(readFileSync(here(`${folder}/package.json`), "utf8")).version;
const textOf = (file, ...args) => execFileSync(file, args, { encoding: "utf8" }).trim();
export const debianVersion = (name) => textOf("dpkg-query", "-Wf", `\${source:Upstream-Version}`, name).split("+")[0];

const INTEGERS = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];
const ARRAYS = ["array", "array-first", "long-array"];
const DRIVERS = ["velodyne", "livox", "hesai", "autoware"].map((name) => `driver-${name}`);
const NO_HEADER = ["organized", "tall", "long-rows", "viewpoint"];
// Their values pass through JavaScript's numbers into float32 buffers for the GPU.
const NOT_FOR_DRAWING = [...NO_HEADER, "float64", "nan-payload", ...ARRAYS, "rgba"];

/** Interleaved attributes, as `{ name: [values, size] }`, in the names of a format. */
function outcomeOf({ position = [new Float32Array(), 3], normal, colour, ...others }, format) {
  const columns = {};
  const split = ([values, size], names) => {
    for (const [k, name] of names.slice(0, size).entries()) columns[name] = values.filter((_, i) => i % size === k);
  };
  split(position, ["x", "y", "z"]);
  if (normal) split(normal, format === "ply" ? ["nx", "ny", "nz"] : ["normal_x", "normal_y", "normal_z"]);
  if (colour?.[0].length > 0) split(colour, ["red", "green", "blue", "alpha"]);
  for (const [name, [values, count]] of Object.entries(others))
    if (values.length > 0) columns[name] = { values, count };
  return { kind: "output", bytes: encodePcd(fromColumns(columns)) };
}

const eachFile = (read) => async (files, format) => {
  const outcomes = [];
  for (const file of files) outcomes.push(await read(file, format));
  return outcomes;
};

/** Reads in this process, where an exception is a refusal. */
export const inProcess = (parse, handOver) =>
  eachFile(async (file, format) => {
    let parsed;
    try {
      parsed = await parse(file.slice().buffer, format);
    } catch (error) {
      return { kind: "refused", detail: error.message };
    }
    return handOver(parsed, format);
  });

function renamed(attributes, names, toPair) {
  return Object.fromEntries(Object.entries(attributes).map(([name, value]) => [names[name] ?? name, toPair(value)]));
}

function parseWithThree(buffer, format) {
  // Otherwise colours become linear, which is meant and cannot be undone exactly.
  ColorManagement.enabled = false;
  // It logs the whole geometry wherever a NaN spoils the bounding sphere.
  setConsoleFunction(() => {});
  if (format === "pcd") return new PCDLoader().parse(buffer).geometry.attributes;
  const loader = new PLYLoader();
  const header = new TextDecoder().decode(buffer);
  const custom = header.match(/(?<=^property \w+ )(?!(?:n?[xyz]|red|green|blue|flags|shine|texture)$)\w+$/gm) ?? [];
  loader.setCustomPropertyNameMapping(Object.fromEntries(custom.map((name) => [name, [name]])));
  return loader.parse(buffer).attributes;
}

function fromThree(attributes, format) {
  const named = renamed(attributes, { color: "colour" }, ({ array, itemSize }) => [array, itemSize]);
  if (named.colour?.[0] instanceof Float32Array) named.colour[0] = named.colour[0].map((v) => Math.round(v * 255));
  return outcomeOf(named, format);
}

function fromLoadersGl({ attributes }, format) {
  const names = { POSITION: "position", NORMAL: "normal", COLOR_0: "colour" };
  const named = renamed(attributes, names, ({ value, size }) => [value, size]);
  return outcomeOf(named, format);
}

function fromOpen3d(path, format) {
  if (!existsSync(`${path}.json`)) return { kind: "crashed", detail: "the process died" };
  const { attributes, error } = JSON.parse(readFileSync(`${path}.json`, "utf8"));
  // Open3D refuses with a warning, and returns whatever it has.
  const refusal = error ?? /Read \w+ failed.*/.exec(readFileSync(`${path}.log`, "latin1"))?.[0];
  if (refusal) return { kind: "refused", detail: refusal };
  const names = { positions: "position", normals: "normal", colors: "colour" };
  const toPair = ({ type, size, hex }) => [arrayOver(new Uint8Array(Buffer.from(hex, "hex")), datatypeOf(type)), size];
  return outcomeOf(renamed(attributes, names, toPair), format);
}

/** Reads all files with one run of a script, which leaves what it found beside each. */
export const withPython = (script, outcomeAt) => (files, format) => {
  const folder = mkdtempSync(join(tmpdir(), "pointfield-scoreboard-"));
  try {
    const paths = files.map((_, i) => join(folder, `${i}.${format}`));
    for (const [i, path] of paths.entries()) writeFileSync(path, files[i]);
    execFileSync(PYTHON, [here(script), ...paths]);
    return paths.map((path) => outcomeAt(path, format));
  } finally {
    rmSync(folder, { recursive: true });
  }
};

const PCL_COMMANDS = { pcd: "pcl_convert_pcd_ascii_binary {in} {out} 1", ply: "pcl_ply2pcd {in} {out}" };

export const PEERS = [
  {
    name: "pointfield",
    version: () => packageVersion("../.."),
    unclaimed: { pcd: [], ply: [] },
    read: inProcess(
      (buffer, format) => readCloud(new Uint8Array(buffer), { format }),
      (cloud) => ({ kind: "output", bytes: encodePcd(cloud) }),
    ),
  },
  {
    name: "PCL",
    version: () => debianVersion("pcl-tools"),
    unclaimed: { pcd: [], ply: [] },
    read: eachFile((file, format) =>
      commandProgram(PCL_COMMANDS[format], { from: `.${format}`, to: ".pcd", timeoutSeconds: 30 })(file),
    ),
  },
  {
    name: "Open3D",
    version: () => textOf(PYTHON, "-c", "import open3d; print(open3d.__version__)"),
    unclaimed: {
      pcd: [...NO_HEADER, "nan-payload", ...ARRAYS, "rgba"],
      ply: ["nan-payload", "int8", "int16", "uint16", "uint32", "driver-velodyne", "driver-hesai", "driver-autoware"],
    },
    read: withPython("open3d_reader.py", fromOpen3d),
  },
  {
    name: "three.js",
    version: () => packageVersion("../node_modules/three"),
    unclaimed: { pcd: [...NOT_FOR_DRAWING, ...INTEGERS, ...DRIVERS], ply: NOT_FOR_DRAWING },
    read: inProcess(parseWithThree, fromThree),
  },
  {
    name: "loaders.gl",
    version: (format) => packageVersion(`../node_modules/@loaders.gl/${format}`),
    unclaimed: {
      pcd: [...NOT_FOR_DRAWING, ...INTEGERS, ...DRIVERS, "intensity", "xyz-last"],
      ply: [...NOT_FOR_DRAWING, "int32", "uint32", "driver-livox", "driver-hesai"],
    },
    read: inProcess((buffer, format) => parseSync(buffer, format === "ply" ? GlPly : GlPcd), fromLoadersGl),
  },
];
