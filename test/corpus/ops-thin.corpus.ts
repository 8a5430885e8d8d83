import { join } from "node:path";
import { describe, expect } from "vitest";
import { column, readCloud, writeCloud } from "../../node.js";
import { selectRange, voxelGrid } from "../../src/ops/index.js";
import { run, scratch, testWith } from "../support/tools.js";

const test = testWith("pcl-tools", ["which", "pcl_voxel_grid"]);

async function byPcl(cloud, tool, ...args) {
  const path = scratch();
  await writeCloud(path("in.pcd"), cloud);
  run(tool, [path("in.pcd"), path("out.pcd"), ...args.map(String)]);
  return readCloud(path("out.pcd"));
}

/** Colour is compared by channel. */
function largestDifference(ours, theirs, name) {
  const [a, b] = [ours, theirs]
    .map((cloud) => column(cloud, name))
    .map((values) => (name.startsWith("rgb") ? new Uint8Array(values.buffer) : values));
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

describe.each([
  { file: "pcd/pcldata_table_scene_mug_stereo_textured.pcd", range: [0.5, 0.8], leaves: [0.003, 0.01, 0.05] },
  { file: "kitti/mmdet3d_000008.bin", range: [-1.5, 0.3], leaves: [0.1, 0.25, 1] },
])("$file", ({ file, range, leaves }) => {
  const read = () => readCloud(join(process.env.CORPUS, "clouds", file));

  test("a range keeps the points that PCL's pass-through keeps", async () => {
    const cloud = await read();
    const theirs = await byPcl(cloud, "pcl_passthrough_filter", "-min", range[0], "-max", range[1], "-keep", 0);
    const ours = selectRange(cloud, "z", range);
    expect(ours.width).toBeGreaterThan(1000);
    expect(ours.width).toBe(theirs.width);
    for (const { name } of cloud.fields) expect(largestDifference(ours, theirs, name), name).toBe(0);
  });

  for (const leaf of leaves) {
    test(`voxels of ${leaf} are PCL's, in its order`, async () => {
      const cloud = await read();
      const theirs = await byPcl(cloud, "pcl_voxel_grid", "-leaf", [leaf, leaf, leaf]);
      const ours = voxelGrid(cloud, leaf);
      expect(ours.width).toBe(theirs.width);
      // PCL sums in float32.
      for (const { name } of cloud.fields) expect(largestDifference(ours, theirs, name), name).toBeLessThan(5e-5);
    });
  }
});
