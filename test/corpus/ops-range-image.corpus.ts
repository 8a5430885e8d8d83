import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { column, readCloud } from "../../node.js";
import { rangeImage } from "../../src/ops/index.js";
import { ROOT, run, scratch } from "../support/tools.js";

const SCENES = [
  ["clouds/pcd/pcldata_table_scene_mug_stereo_textured.pcd", 0.5, "camera"],
  // At one degree, whole rings would lie exactly on the edge between two rows.
  ["recordings/sensors/vlp32c-nebula-decoded.pcd", 0.7, "lidar"],
];

test("range images agree with PCL's", { timeout: 600_000 }, async () => {
  const program = scratch()("range-image");
  const headers = `/usr/include/${readdirSync("/usr/include").find((name) => name.startsWith("pcl-"))}`;
  run("g++", [
    `${ROOT}test/corpus/range-image.cpp`,
    `-I${headers}`,
    "-I/usr/include/eigen3",
    "-lpcl_common",
    "-lpcl_io",
    "-o",
    program,
  ]);
  for (const [name, degrees, axes] of SCENES) {
    const path = `${process.env.CORPUS}/${name}`;
    const words = Buffer.from(run(program, [path, String(degrees), axes]))
      .toString()
      .split(" ");
    const [width, height, left, top, ...theirs] = words.map((word) => Number(word.replace("inf", "Infinity")));
    const image = rangeImage(await readCloud(path), degrees, {
      axes,
      pose: { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } },
    });
    expect(image).toMatchObject({ width, height, projection: { left, top } });
    // PCL takes its angles from tables, which moves points on a pixel's edge.
    const ours = [...column(image, "range")];
    const share = (agrees) => ours.filter((range, i) => agrees(range, theirs[i])).length / ours.length;
    const seenAlike = share((a, b) => Number.isFinite(a) === Number.isFinite(b));
    const equal = share((a, b) => a === b || Math.abs(a - b) < 1e-5 * a);
    expect(seenAlike).toBeGreaterThan(0.995);
    expect(equal).toBeGreaterThan(0.9);
  }
});
