// For each task, a check of what a contender produced against the scene. It throws if the values are wrong.
import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { cached } from "./cache.js";
import { runOnce } from "./contenders.js";
import { checkImu } from "./imu.js";
import { scene } from "./inputs.js";
import { checkSphere } from "./lidars.js";
import { checkAgreement } from "./neighbours.js";
import { FRAMES } from "./recording.js";
import { columnOf, FIELDS, POINT_STEP } from "./scene.js";
import { checkWall } from "./velodyne.js";
import { checkVoxels } from "./voxel.js";

/** @import { Job, Request } from "./types.js" */

/** Six significant digits, as C's `%g` prints, count as rounded. Anything further off is wrong. */
const ROUNDING = 1e-5;
const COORDINATES = ["x", "y", "z"];

/**
 * @param {Job} job
 * @param {Request} request
 * @param {any} answer What the harness reported, or what the command printed.
 * @returns {Promise<string[]>} What the contender lost on the way, such as "drops ring".
 */
export async function check(job, request, answer) {
  const truth = readFileSync(await cached(scene(job.input.points)));
  return (await (job.check ?? CHECKS[job.task])(truth, request, answer)) ?? [];
}

// PCL reads back every file; our own reader stands in only where PCL is missing.
const readFileBack = readBack(["PCL", "pointfield"], "read");

const CHECKS = {
  read: dumpedColumns,
  decode: dumpedColumns,
  messages: checkImu,
  velodyne: checkWall,
  ouster: checkSphere,
  hesai: checkSphere,
  voxel: checkVoxels,
  nearest: agreesWithPcl,
  outliers: agreesWithPcl,
  normals: agreesWithPcl,
  clusters: agreesWithPcl,
  write: writtenFile,
  convert: writtenFile,
  encode: readBack(["Foxglove", "pointfield"], "decode"),

  sumColumns: (...given) => CHECKS.sum(...given),
  sum(truth, _request, { value }) {
    const [x, y, z] = FIELDS.slice(0, 3).map((field) => columnOf(truth, field));
    expectEqual(
      "the sum",
      value,
      x.reduce((sum, _, i) => sum + (x[i] + y[i] + z[i]), 0),
    );
  },

  // A C++ harness leaves the points in a file, and the others give their hash.
  clouds(truth, { output }, { clouds, sha1 = sha1Of(readFileSync(`${output}.points`)) }) {
    expectEqual("the number of clouds", clouds, FRAMES);
    expectEqual("the hash of all points", sha1, sha1Of(truth));
  },

  extract(truth, { output }) {
    const names = readdirSync(output).sort();
    expectEqual("the number of files", names.length, FRAMES);
    const frameBytes = truth.length / FRAMES;
    for (const [frame, name] of names.entries()) {
      const points = truth.subarray(frame * frameBytes, (frame + 1) * frameBytes);
      const data = readFileSync(join(output, name)).subarray(-frameBytes);
      if (!data.equals(points)) throw new Error(`${name} does not hold frame ${frame}`);
    }
  },

  // PCL reads back the first and the last file.
  async thin(truth, { output, encoding }) {
    const names = readdirSync(output).sort();
    expectEqual("the number of files", names.length, FRAMES);
    const frameBytes = truth.length / FRAMES;
    for (const frame of [0, FRAMES - 1]) {
      const dump = `${output}.${frame}`;
      await runOnce(["PCL", "pointfield"], { task: "read", input: join(output, names[frame]), output: dump, encoding });
      checkVoxels(truth.subarray(frame * frameBytes, (frame + 1) * frameBytes), { output: dump });
    }
  },

  info(truth, _request, printed) {
    const words = printed.replaceAll(/(?<=\d),(?=\d{3})/g, "").split(/\W+/);
    const expected = [String(truth.length / POINT_STEP), ...FIELDS.map(({ name }) => name)];
    const absent = expected.filter((word) => !words.includes(word));
    if (absent.length > 0) throw new Error(`does not mention ${absent.join(", ")}`);
  },
};

function sha1Of(bytes) {
  return createHash("sha1").update(bytes).digest("hex");
}

async function agreesWithPcl(_truth, request) {
  const output = `${request.output}.pcl`;
  await runOnce(["PCL"], { ...request, output });
  checkAgreement(request.task, [request.output, output]);
}

function writtenFile(truth, request) {
  const head = Buffer.alloc(4096);
  const file = openSync(request.output);
  readSync(file, head);
  closeSync(file);
  const declared = /^(?:DATA|format) (\w+)/m.exec(head.toString("latin1"))?.[1];
  expectEqual("the encoding", declared?.replace("_little_endian", ""), request.encoding);
  return readFileBack(truth, request);
}

function readBack(readers, task) {
  return async (truth, { output, encoding }) => {
    const dump = `${output}.read`;
    await runOnce(readers, { task, input: output, output: dump, encoding });
    return dumpedColumns(truth, { output: dump });
  };
}

function dumpedColumns(truth, { output }) {
  const dropped = [];
  const rounded = [];
  for (const field of FIELDS) {
    const path = `${output}.${field.name}`;
    if (!existsSync(path)) {
      if (COORDINATES.includes(field.name)) throw new Error(`gave no ${field.name}`);
      dropped.push(field.name);
      continue;
    }
    const { buffer, byteOffset, length } = readFileSync(path);
    const values = new Float32Array(buffer, byteOffset, length / 4);
    if (!isExact(field.name, values, columnOf(truth, field))) rounded.push(field.name);
  }
  return Object.entries({ drops: dropped, rounds: rounded })
    .filter(([, names]) => names.length > 0)
    .map(([verb, names]) => `${verb} ${names.join(" ")}`);
}

function isExact(name, values, expected) {
  expectEqual(`the length of ${name}`, values.length, expected.length);
  let exact = true;
  for (let i = 0; i < expected.length; i++) {
    if (values[i] === expected[i]) continue;
    exact = false;
    const isClose = Math.abs(values[i] - expected[i]) <= ROUNDING * Math.abs(expected[i]);
    if (!isClose) expectEqual(`${name} of point ${i}`, values[i], expected[i]);
  }
  return exact;
}

function expectEqual(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what} is ${actual}, not ${expected}`);
}
