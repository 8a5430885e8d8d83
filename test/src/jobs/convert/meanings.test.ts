import { readFileSync, writeFileSync } from "node:fs";
import { PCDLoader } from "three/examples/jsm/loaders/PCDLoader.js";
import { PLYLoader } from "three/examples/jsm/loaders/PLYLoader.js";
import { describe, expect, test } from "vitest";
import { column, convert, encodePcd, encodePly, fromColumns, readCloud, writeRecording } from "../../../../node.js";
import { colourPoints } from "../../../../src/picture/colouring.js";
import { transformCloud } from "../../../../src/transform.js";
import { buildE57, pose } from "../../../formats/e57/files.js";
import { readByCopc } from "../../../formats/las/support.js";
import { text, valuesOf } from "../../../support/clouds.js";
import { COLOURS, INPUTS, POINTS, packed, scan } from "../../../support/coloured.js";
import { python, run, scratch, testWith, testWithPython } from "../../../support/tools.js";

/** Each input as a file, and a recording of each kind that is made from the first. */
async function allInputs(at) {
  for (const [name, content] of Object.entries(INPUTS)) writeFileSync(at(name), content);
  for (const name of ["a.bag", "a.mcap"]) await convert(at("pcl.pcd"), at(name));
  return [...Object.keys(INPUTS), "a.bag", "a.mcap"];
}

// A file that stays in its format keeps its fields, and shows what it showed before.
const changesFormat = (name, extension) => !name.endsWith(extension);

async function convertAll(extension, options = {}) {
  const at = scratch();
  const names = (await allInputs(at)).filter((name) => changesFormat(name, extension));
  for (const name of names) await convert(at(name), at(name + extension), { float32: true, ...options });
  return names.map((name) => at(name + extension));
}

const forAll = (paths, value) => Object.fromEntries(paths.map((path) => [path, value]));
const rising = (values) => values.length === 3 && values[0] > 0 && values[0] < values[1] && values[1] < values[2];

describe("a coloured cloud with intensity, from every format", () => {
  testWithPython("open3d")("shows in Open3D as PCD, PLY, PTS and XYZRGB", async () => {
    const paths = [];
    for (const extension of [".pcd", ".ply", ".pts", ".xyzrgb"]) paths.push(...(await convertAll(extension)));
    const script = `import json, sys, numpy, open3d
clouds = {path: open3d.io.read_point_cloud(path) for path in sys.argv[1:]}
print(json.dumps({p: [numpy.array(c.points).tolist(), (numpy.array(c.colors) * 255).round().tolist()] for p, c in clouds.items()}))`;
    expect(python(script, ...paths)).toEqual(forAll(paths, [POINTS, COLOURS]));
  });

  testWith("pcl_ply2pcd", ["which", "pcl_ply2pcd"])("shows in PCL as PLY", async () => {
    for (const path of await convertAll(".ply")) {
      run("pcl_ply2pcd", [path, `${path}.pcd`]);
      const { x, rgb } = valuesOf(await readCloud(`${path}.pcd`));
      const bits = new Uint32Array(Float32Array.from(rgb).buffer).map((value) => value & 0xff_ffff);
      expect([x, [...bits]], path).toEqual([POINTS.map(([first]) => first), [0, 1, 2].map((i) => packed(i)[1])]);
    }
  });

  test.each([
    [".pcd", PCDLoader],
    [".ply", PLYLoader],
  ])("shows in three.js as %s", async (extension, Loader) => {
    for (const path of await convertAll(extension)) {
      const loaded = new Loader().parse(new Uint8Array(readFileSync(path)).buffer);
      const { position, color, intensity } = (loaded.geometry ?? loaded).attributes;
      const fromLinear = (v) => 255 * (v < 0.0031308 ? 12.92 * v : 1.055 * v ** (1 / 2.4) - 0.055);
      const shown = [0, 1, 2].flatMap((i) => [color.getX(i), color.getY(i), color.getZ(i)]).map(fromLinear);
      expect([...position.array], path).toEqual(POINTS.flat());
      // Its PLY loader keeps linear colours in bytes, which are coarse near black.
      const slack = color.array instanceof Float32Array ? 0.51 : 7;
      expect(Math.max(...shown.map((value, i) => Math.abs(value - COLOURS.flat()[i]))), path).toBeLessThan(slack);
      if (extension === ".pcd") expect(rising([...intensity.array]), path).toBe(true);
    }
  });

  test("shows in copc as LAS, with no name twice", async () => {
    for (const path of await convertAll(".las")) {
      const file = readFileSync(path);
      const { values } = await readByCopc(file);
      const across = (names) => [0, 1, 2].map((i) => names.map((name) => values(name)[i]));
      expect(across(["X", "Y", "Z"]), path).toEqual(POINTS);
      const errors = across(["Red", "Green", "Blue"])
        .flat()
        .map((value, i) => Math.abs(value / 257 - COLOURS.flat()[i]));
      expect(Math.max(...errors), path).toBeLessThan(1);
      expect(values("Intensity"), path).toEqual([8192, 32768, 49151]);
      expect(file.toString("latin1"), path).not.toMatch(/\0(intensity|red|green|blue)\0/i);
    }
  });

  testWithPython("rosbag")("shows in ROS as PointCloud2", async () => {
    const paths = await convertAll(".bag");
    const script = `import json, struct, sys, rosbag
def read(path):
    cloud = next(rosbag.Bag(path).read_messages()).message
    at = {field.name: field.offset for field in cloud.fields}
    starts = range(0, len(cloud.data), cloud.point_step)
    return [[struct.unpack_from("<3f", cloud.data, s + at["x"]) for s in starts],
            [struct.unpack_from("3B", cloud.data, s + at["rgb"])[::-1] for s in starts], "intensity" in at]
print(json.dumps({path: read(path) for path in sys.argv[1:]}))`;
    expect(python(script, ...paths)).toEqual(forAll(paths, [POINTS, COLOURS, true]));
  });

  test("shows in our pictures", async () => {
    for (const [name, content] of Object.entries(INPUTS)) {
      const cloud = await readCloud(Buffer.from(content), { format: name.split(".")[1] });
      expect([...colourPoints(cloud)], name).toEqual(COLOURS.flat());
    }
  });

  test.each([".pcd", ".ply", ".las", ".mcap"])("keeps the exact values through %s", async (extension) => {
    const at = scratch();
    for (const name of ["unit.ply", "diffuse.ply", "12.e57", "pdal.pcd"]) {
      writeFileSync(at(name), INPUTS[name]);
      const own = at(`back${name.endsWith(".pcd") ? ".pcd" : ".ply"}`);
      await convert(at(name), at(`there${extension}`), { strict: true, overwrite: true });
      await convert(at(`there${extension}`), own, { overwrite: true });
      expect(valuesOf(await readCloud(own)), name).toMatchObject(valuesOf(await readCloud(at(name))));
    }
  });
});

test("scans of different colour depths each show their own", async () => {
  const at = scratch();
  writeFileSync(at("a.e57"), buildE57([scan(255), scan(65535)]));
  await convert(at("a.e57"), at("a.pts"), {
    operations: [{ op: "pass", field: "z" }],
    fields: "x y z red green blue".split(" "),
  });
  const { red } = valuesOf(await readCloud(at("a.pts")));
  expect(red).toEqual([255, 0, 10, 255, 0, 10]);
});

test("PDAL's normals are PCD's, PLY's and XYZN's", async () => {
  const at = scratch();
  writeFileSync(at("a.csv"), "X,Y,Z,NormalX,NormalY,NormalZ\n1,2,3,0.6,0,0.8\n");
  for (const name of ["a.pcd", "a.ply"]) await convert(at("a.csv"), at(name), { encoding: "ascii" });
  await convert(at("a.csv"), at("a.xyzn"));
  expect(readFileSync(at("a.pcd"), "utf8")).toMatch(/ normal_x normal_y normal_z\n.* 0.6 0 0.8 0.6 0 0.8\n$/s);
  expect(readFileSync(at("a.ply"), "utf8")).toContain("float nx\nproperty float ny\nproperty float nz\n");
  expect(readFileSync(at("a.xyzn"), "utf8")).toBe("1 2 3 0.6 0 0.8\n");
});

describe("a pose that has moved the points", () => {
  const station = { position: { x: 100, y: 200, z: 5 }, orientation: { x: 0, y: 0, z: 1, w: 0 } };

  test("is a note, and not PCD's VIEWPOINT, also after a stay in PLY", async () => {
    const at = scratch();
    writeFileSync(at("a.e57"), buildE57([scan(255, pose([0, 0, 0, 1], [100, 200, 5]), 255)]));
    await convert(at("a.e57"), at("a.ply"), { strict: true });
    await convert(at("a.ply"), at("a.pcd"), { strict: true });
    expect(readFileSync(at("a.pcd"), "latin1")).toContain("\nVIEWPOINT 0 0 0 1 0 0 0\n");
    expect(await readCloud(at("a.pcd"))).toMatchObject({ viewpoint: station, isPlaced: true });
  });

  test("is told from one that has not", async () => {
    const cloud = fromColumns(
      { x: Float32Array.of(1), y: Float32Array.of(2), z: Float32Array.of(3) },
      { viewpoint: station },
    );
    expect(text(encodePcd(await readCloud(encodePly(cloud))))).toContain("\nVIEWPOINT 100 200 5 0 0 0 1\n");
    expect(text(encodePcd(transformCloud(cloud, station)))).toContain("\nVIEWPOINT 0 0 0 1 0 0 0\n");
  });
});

test("the colour of a Foxglove cloud shows in PCD", async () => {
  const at = scratch();
  const fields = ["red", "green", "blue"].map((name, offset) => ({ name, offset, type: 1 }));
  const data = Buffer.from(
    JSON.stringify({ point_stride: 3, fields, data: Buffer.from([1, 2, 3]).toString("base64") }),
  );
  const channel = { topic: "/a", type: "foxglove.PointCloud", encoding: "json", metadata: {} };
  await writeRecording(at("a.mcap"), [{ channel, logTime: 1n, data }]);
  await convert(at("a.mcap"), at("a.pcd"));
  expect([...column(await readCloud(at("a.pcd")), "rgb")]).toEqual([0x010203]);
});
