import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { column, decodePcd, encodePcd } from "../../index.js";
import * as ops from "../../src/ops/index.js";
import { positionsOf } from "../../src/ops/positions.js";
import { PYTHON, run, scratch } from "../support/tools.js";

const SCENES = [
  { file: "clouds/pcd/pcldata_table_scene_mug_stereo_textured.pcd", reach: 0.004 },
  { file: "recordings/sensors/vls128-nebula-decoded.pcd", reach: 0.2 },
];
const MINUTES = 120_000;

const OPEN3D = `
import sys, numpy, open3d
path, reach = sys.argv[1], float(sys.argv[2])
cloud = open3d.io.read_point_cloud(path)
numpy.array(cloud.remove_radius_outlier(10, reach)[1], "u4").tofile(path + ".kept")
numpy.array(cloud.cluster_dbscan(reach, 10), "i4").tofile(path + ".labels")
numpy.array(cloud.compute_point_cloud_distance(cloud.uniform_down_sample(7))).tofile(path + ".distances")
`;

/** Every so many finite points as one row of x, y and z: PCL treats organized clouds by other methods. */
function bare(cloud, every = 1) {
  const xyz = Float32Array.from(positionsOf(cloud).xyz.filter((_, i) => Math.floor(i / 3) % every === 0));
  const fields = ["x", "y", "z"].map((name, i) => ({ name, offset: 4 * i, datatype: 7, count: 1 }));
  const shape = { width: xyz.length / 3, height: 1, pointStep: 12, rowStep: xyz.byteLength };
  return { fields, ...shape, isBigEndian: false, isDense: true, data: new Uint8Array(xyz.buffer) };
}

const load = (path) => decodePcd(readFileSync(path));
const median = (values) => Float64Array.from(values).sort()[values.length >> 1];

function keysOf(cloud) {
  const [x, y, z] = ["x", "y", "z"].map((name) => column(cloud, name));
  return Array.from(x, (_, i) => `${x[i]} ${y[i]} ${z[i]}`);
}

function differences(ours, theirs) {
  const [a, b] = [new Set(ours), new Set(theirs)];
  return ours.filter((key) => !b.has(key)).length + theirs.filter((key) => !a.has(key)).length;
}

/** Each clustered point, with a name for its cluster that depends on no order. */
const memberships = (clusters) =>
  clusters.map((keys) => keys.toSorted()).flatMap((keys) => keys.map((key) => `${key} with ${keys[0]}`));

describe.each(SCENES)("$file", { timeout: MINUTES }, ({ file, reach }) => {
  const cloud = bare(load(join(process.env.CORPUS, file)));
  const keys = keysOf(cloud);
  const keysAt = (indices) => Array.from(indices, (i) => keys[i]);

  function folderWithInput() {
    const path = scratch();
    writeFileSync(path("in.pcd"), encodePcd(cloud));
    return path;
  }

  function expectSame(ours, theirs) {
    expect(theirs.length).toBeGreaterThan(cloud.width / 10);
    expect(theirs.length).toBeLessThan(cloud.width);
    expect(differences(ours, theirs)).toBe(0);
  }

  test("statistical outliers are PCL's", () => {
    const path = folderWithInput();
    const settings = ["-method", "statistical", "-mean_k", "50", "-std_dev_mul", "1"];
    run("pcl_outlier_removal", [path("in.pcd"), path("out.pcd"), ...settings]);
    expectSame(keysOf(ops.removeStatisticalOutliers(cloud, 50, 1)), keysOf(load(path("out.pcd"))));
  });

  test.each([{ k: 30 }, { radius: reach }])("normals with %j are PCL's", (options) => {
    const path = folderWithInput();
    const [[name, value]] = Object.entries(options);
    run("pcl_normal_estimation", [path("in.pcd"), path("out.pcd"), `-${name}`, String(value)]);
    const [ours, theirs] = [ops.estimateNormals(cloud, options), load(path("out.pcd"))].map((result) =>
      ["normal_x", "normal_y", "normal_z", "curvature"].map((field) => column(result, field)),
    );
    const defined = [...keys.keys()].filter((i) => !Number.isNaN(theirs[0][i]));
    const chord = (i) => Math.hypot(...[0, 1, 2].map((axis) => ours[axis][i] - theirs[axis][i]));
    const degrees = defined.map((i) => (360 / Math.PI) * Math.asin(Math.min(1, chord(i) / 2)));
    expect(median(degrees)).toBeLessThan(0.01);
    expect(degrees.filter((angle) => angle < 1).length / defined.length).toBeGreaterThan(0.95);
    expect(median(defined.map((i) => Math.abs(ours[3][i] - theirs[3][i])))).toBeLessThan(1e-5);
  });

  test("Euclidean clusters are PCL's", () => {
    const path = folderWithInput();
    const settings = ["-min", "100", "-max", "1000000", "-tolerance", String(reach)];
    run("pcl_cluster_extraction", [path("in.pcd"), path("out.pcd"), ...settings]);
    const outputs = readdirSync(path()).filter((name) => name.startsWith("out"));
    // The tool writes text of 8 digits, which does not give every float32 back.
    const tree = ops.createKdTree(cloud);
    const original = (key) => keys[tree.nearest(key.split(" ").map(Number), 1, { radius: 1e-4 }).indices[0]];
    const theirs = outputs.map((name) => keysOf(load(path(name))).map(original));
    expectSame(memberships(ops.euclideanClusters(cloud, reach, { minPoints: 100 }).map(keysAt)), memberships(theirs));
  });

  test("radius outliers, DBSCAN and distances are Open3D's", () => {
    const path = folderWithInput();
    run(PYTHON, ["-c", OPEN3D, path("in.pcd"), String(reach)]);
    const dumped = (name, Type) => new Type(new Uint8Array(readFileSync(path(`in.pcd.${name}`))).buffer);
    expectSame(keysOf(ops.removeRadiusOutliers(cloud, reach, 10)), keysAt(dumped("kept", Uint32Array)));

    const theirs = [];
    for (const [i, label] of dumped("labels", Int32Array).entries()) {
      if (label < 0) continue;
      theirs[label] ??= [];
      theirs[label].push(keys[i]);
    }
    expectSame(memberships(ops.dbscanClusters(cloud, reach, 10).map(keysAt)), memberships(theirs));

    const distances = ops.distancesTo(cloud, bare(cloud, 7));
    const agreeing = dumped("distances", Float64Array).filter((value, i) => Math.abs(value - distances[i]) < 1e-12);
    expect(agreeing.length).toBe(cloud.width);
  });
});
