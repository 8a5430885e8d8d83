import { readFileSync, writeFileSync } from "node:fs";
import { PCDLoader } from "three/examples/jsm/loaders/PCDLoader.js";
import { PLYLoader } from "three/examples/jsm/loaders/PLYLoader.js";
import { describe, expect, test } from "vitest";
import { column, convert, encodePcd, encodePly, fromColumns, readCloud, writeRecording } from "../../../../node.js";
import { colourPoints } from "../../../../src/picture/colouring.js";
import { transformCloud } from "../../../../src/transform.js";
import { buildE57, integer, pose, single } from "../../../formats/e57/files.js";
import { lasFile, readByCopc } from "../../../formats/las/support.js";
import { text, valuesOf } from "../../../support/clouds.js";
import { python, refusal, run, scratch, testWith, testWithPython } from "../../../support/tools.js";

const POINTS = [
  [1.5, 2.25, 3.125],
  [4.5, -5.25, 6.5],
  [-7.75, 8.5, 0.25],
];
const COLOURS = [
  [255, 0, 9],
  [0, 128, 1],
  [10, 20, 250],
];
const INTENSITIES = [0.125, 0.5, 0.75];

const rows = (cells, separator = " ") =>
  POINTS.map((point, i) => `${[...point, ...cells(i)].join(separator)}\n`).join("");
const times = (factor) => (i) => [INTENSITIES[i], ...COLOURS[i].map((value) => value * factor)];
const ply = (type, names, factor) =>
  `ply\nformat ascii 1.0\nelement vertex 3\n${["x", "y", "z", names[0]].map((name) => `property float ${name}\n`).join("")}${names
    .slice(1)
    .map((name) => `property ${type} ${name}\n`)
    .join("")}end_header\n${rows(times(factor))}`;
const pcd = (names, types, cells) =>
  `FIELDS x y z ${names}\nSIZE ${`FFF${types}`.replace(/./g, "4 ")}\nTYPE ${`FFF${types}`.replace(/./g, "$& ")}\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA ascii\n${rows(cells)}`;
const limits = (most) =>
  `<colorLimits type="Structure"><colorRedMinimum type="Integer"/><colorRedMaximum type="Integer">${most}</colorRedMaximum></colorLimits>`;

function scan(most, xml = limits(most), declared = 65535) {
  const axis = (a) => single(POINTS.map((point) => point[a]));
  const channel = (c) =>
    integer(
      COLOURS.map((colour) => Math.round((colour[c] * most) / 255)),
      0,
      declared,
    );
  const colour = { colorRed: channel(0), colorGreen: channel(1), colorBlue: channel(2) };
  const members = { cartesianX: axis(0), cartesianY: axis(1), cartesianZ: axis(2), intensity: single(INTENSITIES) };
  return { members: { ...members, ...colour }, xml };
}

function las(factor) {
  const points = Buffer.alloc(3 * 26);
  for (const [i, point] of POINTS.entries()) {
    for (const [a, value] of point.entries()) points.writeInt32LE(value * 1000, 26 * i + 4 * a);
    points.writeUInt16LE(INTENSITIES[i] * 65536, 26 * i + 12);
    for (const [c, value] of COLOURS[i].entries()) points.writeUInt16LE(value * factor, 26 * i + 20 + 2 * c);
  }
  const file = lasFile({ minor: 2, format: 2, points });
  for (const [i, value] of [0.001, 0.001, 0.001, 0, 0, 0].entries()) file.writeDoubleLE(value, 131 + 8 * i);
  return file;
}

const packed = (i) => [INTENSITIES[i], COLOURS[i].reduce((all, value) => all * 256 + value)];
const INPUTS = {
  "pcl.pcd": pcd("intensity rgb", "FU", packed),
  "pdal.pcd": pcd("Intensity Red Green Blue", "FFFF", times(257)),
  "bytes.ply": ply("uchar", ["intensity", "red", "green", "blue"], 1),
  "diffuse.ply": ply("uchar", ["scalar_Intensity", "diffuse_red", "diffuse_green", "diffuse_blue"], 1),
  "unit.ply": ply("float", ["intensity", "red", "green", "blue"], 1 / 255),
  "wide.ply": ply("ushort", ["intensity", "red", "green", "blue"], 257),
  "16.e57": buildE57([scan(65535)]),
  "12.e57": buildE57([scan(4095)]),
  "11.e57": buildE57([scan(2047, "", 2047)]),
  "16.las": las(257),
  "8.las": las(1),
  "pdal.csv": `X,Y,Z,Intensity,Red,Green,Blue\n${rows(times(256), ",")}`,
  "unit.tsv": `x\ty\tz\tintensity\tr\tg\tb\n${rows(times(1 / 255), "\t")}`,
  "compare.txt": `//X Y Z Intensity R G B\n${rows(times(1))}`,
  "named.xyz": `# x y z intensity red green blue\n${rows(times(1))}`,
  "leica.pts": `3\n${rows(times(1))}`,
};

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

describe("merging", () => {
  async function merged(files, options = {}) {
    const at = scratch();
    const warnings = [];
    for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content);
    const inputs = Object.keys(files).map((name) => at(name));
    const { losses } = await convert(inputs, at("out.las"), {
      merge: true,
      ...options,
      onWarning: (w) => warnings.push(w.code),
    });
    return { ...(await readByCopc(readFileSync(at("out.las")))), losses, warnings };
  }

  test.each([
    ["8.las", "16.las"],
    ["16.las", "8.las"],
    ["bytes.ply", "wide.ply"],
    ["unit.ply", "12.e57"],
    ["leica.pts", "unit.tsv"],
  ])("brings the colours of %s and %s to one depth", async (...names) => {
    const { values, warnings } = await merged(Object.fromEntries(names.map((name) => [name, INPUTS[name]])));
    expect(values("Blue").map((value) => Math.round(value / 257))).toEqual([9, 1, 250, 9, 1, 250]);
    expect(warnings).toEqual(["rescaled"]);
  });

  testWithPython("open3d")("shows in Open3D also where the inputs have the output's format", async () => {
    const at = scratch();
    for (const name of ["bytes.ply", "unit.ply"]) writeFileSync(at(name), INPUTS[name]);
    writeFileSync(at("a.xyzrgb"), "1 2 3 1 0 0\n");
    writeFileSync(at("b.xyzrgb"), "1 2 3 0.3333 0.25 0.5\n");
    await convert([at("bytes.ply"), at("unit.ply")], at("out.ply"), { merge: true });
    await convert([at("a.xyzrgb"), at("b.xyzrgb")], at("out.xyzrgb"), { merge: true });
    const script = `import sys, numpy, open3d
print([(numpy.array(open3d.io.read_point_cloud(path).colors) * 255).round().ravel().tolist() for path in sys.argv[1:]])`;
    const shown = [[...COLOURS, ...COLOURS].flat(), [255, 0, 0, 85, 64, 128]];
    expect(python(script, at("out.ply"), at("out.xyzrgb"))).toEqual(shown);
  });

  test.each([
    ["float", 1, [0, 0, 1]],
    ["ushort", 257, [0, 0, 0]],
  ])("does not take a dark tile of %s channels for one of less depth", async (type, factor, shown) => {
    const at = scratch();
    writeFileSync(at("a.ply"), ply(type, ["i", "red", "green", "blue"], factor));
    writeFileSync(at("dark.ply"), ply(type, ["i", "red", "green", "blue"], type === "float" ? 1 / 255 : 1));
    await convert([at("a.ply"), at("dark.ply")], at("out.pcd"), { merge: true, strict: true });
    const cloud = await readCloud(at("out.pcd"));
    expect([...column(cloud, "rgb")].slice(3).map((rgb) => rgb & 0xff)).toEqual(shown);
    expect(valuesOf(cloud).blue.slice(3)).toEqual(valuesOf(await readCloud(at("dark.ply"))).blue);
  });

  test("minds no colour that is not kept, and leaves out a list of two lengths", async () => {
    const files = { "a.ply": INPUTS["bytes.ply"], "b.ply": INPUTS["unit.ply"] };
    expect((await merged(files, { fields: ["x", "y", "z"], strict: true })).warnings).toEqual([]);
    const head = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n";
    const listing = (items) => `${head}property list uchar float h\nend_header\n1 2 3 ${items}\n`;
    const { losses } = await merged({ "a.ply": listing("2 7 8"), "b.ply": listing("3 7 8 9") });
    expect(losses).toMatchObject([{ kind: "field", field: "h" }]);
  });

  test("leaves colours of one depth as they are", async () => {
    const { values, warnings } = await merged({ "a.las": las(1), "black.las": las(0), "b.las": las(1) });
    expect([values("Blue"), warnings]).toEqual([[9, 1, 250, 0, 0, 0, 9, 1, 250], []]);
  });

  test("reads every text file in the types that hold them all", async () => {
    const at = scratch();
    writeFileSync(at("a.csv"), "x,y,z,t\n0.1,0.2,101.2,7\n");
    writeFileSync(at("b.csv"), "x,y,z,t\n500210.13,4500110.57,1,0.5\n");
    await convert([at("a.csv"), at("b.csv")], at("out.ply"), { merge: true, strict: true });
    const wanted = { x: [0.1, 500210.13], y: [0.2, 4500110.57], z: [101.2, 1], t: [7, 0.5] };
    expect(valuesOf(await readCloud(at("out.ply")))).toEqual(wanted);
  });

  test("reports GPS times of two kinds", async () => {
    const tile = (encoding) => lasFile({ minor: 2, format: 1, points: Buffer.alloc(28) }).fill(encoding, 6, 7);
    expect((await merged({ "a.las": tile(1), "b.las": tile(1) })).losses).toEqual([]);
    const { losses } = await merged({ "a.las": tile(1), "b.las": tile(0) });
    expect(losses).toMatchObject([
      { field: "gps_time", message: expect.stringMatching(/week will be read as adjusted/) },
    ]);
    await expect(merged({ "a.las": tile(0), "b.las": tile(1) }, { strict: true })).rejects.toEqual(
      refusal("lossy", /GPS/),
    );
  });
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
