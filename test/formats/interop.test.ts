import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { decodePcd, decodePly, encodePcd, encodePly, fromColumns } from "../../index.js";
import { contentOf, valuesOf } from "../support/clouds.js";
import { python, run, scratch, testWith, testWithPython } from "../support/tools.js";

const each = (value) => Array.from({ length: 40 }, (_, i) => value(i));
const floats = (scale) => Float32Array.from(each((i) => Math.sin(i + 1) * scale));
const rgb = each((i) => 0xff80_0001 + i * 0x01_0305);
const columns = {
  x: floats(100),
  y: floats(1e-6),
  z: floats(1e9),
  normal_x: floats(1),
  normal_y: floats(0.5),
  normal_z: floats(-1),
  rgb: { values: Uint32Array.from(rgb), type: "float32" },
  ring: Uint16Array.from(each((i) => i * 1000)),
  time: Float64Array.from(each((i) => 1.7e9 + i / 7)),
  // PCL reads text through a double, so these stay below 2^53.
  t: BigUint64Array.from(each((i) => 2n ** 52n + BigInt(i))),
  h: { values: Int16Array.from(each((i) => [i, -i]).flat()), count: 2 },
};
const comments = ["", "a\nDATA ascii", "long ".repeat(400)];
const cloud = fromColumns(columns, { height: 4, stamp: 7n, frameId: "base link", comments });
const values = valuesOf(cloud);
const [red, green, blue] = [16, 8, 0].map((shift) => rgb.map((colour) => (colour >>> shift) & 255));
const bitsOf = (input) => Object.fromEntries(contentOf(input).fields.map(({ name, bits }) => [name, bits]));

function writeAll(path, format, encode, third) {
  return ["ascii", "binary", third].map((encoding) => {
    writeFileSync(path(`${encoding}.${format}`), encode(cloud, { encoding }));
    return path(`${encoding}.${format}`);
  });
}

const testWithPcl = testWith("pcl-tools", ["which", "pcl_ply2pcd"]);

testWithPcl("PCL reads each PCD encoding, and we read each of PCL's", () => {
  const path = scratch();
  for (const [i, file] of writeAll(path, "pcd", encodePcd, "binary_compressed").entries()) {
    // 17 is the number of digits in text.
    run("pcl_convert_pcd_ascii_binary", [file, path("out.pcd"), String((i + 1) % 3), "17"]);
    const theirs = decodePcd(readFileSync(path("out.pcd")));
    expect([theirs.height, bitsOf(theirs)]).toEqual([4, bitsOf(cloud)]);
  }
});

testWithPcl("PCL reads each PLY encoding", () => {
  const path = scratch();
  for (const file of writeAll(path, "ply", encodePly, "binary_big_endian")) {
    run("pcl_ply2pcd", [file, path("out.pcd")]);
    const theirs = decodePcd(readFileSync(path("out.pcd")));
    const { rgb: _, t: __, h: ___, ...scalars } = values;
    expect(valuesOf(theirs)).toMatchObject({ ...scalars, t_lo: each((i) => i), h_0: each((i) => i) });
    expect(bitsOf(theirs).rgb.map((hex) => hex.slice(2))).toEqual(bitsOf(cloud).rgb.map((hex) => hex.slice(2)));
  }
});

testWithPcl("we read PCL's binary PLY", () => {
  const path = scratch();
  const { t: _, h: __, ...scalars } = columns;
  writeFileSync(path("in.pcd"), encodePcd(fromColumns(scalars)));
  run("pcl_pcd2ply", [path("in.pcd"), path("out.ply")]);
  const { x, y, z, normal_x: nx, ring, time } = values;
  expect(valuesOf(decodePly(readFileSync(path("out.ply"))))).toMatchObject({
    x,
    y,
    z,
    nx,
    ring,
    time,
    red,
    green,
    blue,
  });
});

testWithPython("open3d")("Open3D reads every encoding, and we read each of Open3D's", () => {
  const path = scratch();
  const files = [
    ...writeAll(path, "pcd", encodePcd, "binary_compressed"),
    ...writeAll(path, "ply", encodePly, "binary_big_endian"),
  ];
  const script = `
import json, sys, numpy as np, open3d as o3d
clouds = [o3d.io.read_point_cloud(file) for file in sys.argv[2:]]
for name in ["ascii.pcd", "binary.pcd", "compressed.pcd", "ascii.ply", "binary.ply"]:
    o3d.io.write_point_cloud(sys.argv[1] + name, clouds[1], write_ascii="ascii" in name, compressed="compressed" in name)
columns = lambda rows: np.asarray(rows).astype("f4").T.tolist()
print(json.dumps([columns(c.points) + columns(c.normals) + columns(np.asarray(c.colors) * 255) for c in clouds]))`;
  const { x, y, z, normal_x, normal_y, normal_z } = values;
  const expected = [x, y, z, normal_x, normal_y, normal_z, red, green, blue];
  expect(python(script, path("o3d-"), ...files)).toEqual(files.map(() => expected));

  const theirs = (decode, name) => valuesOf(decode(readFileSync(path(`o3d-${name}`))));
  for (const name of ["ascii.pcd", "binary.pcd", "compressed.pcd"]) {
    expect(theirs(decodePcd, name)).toMatchObject({ x, y, z, normal_x });
  }
  expect(theirs(decodePly, "binary.ply")).toMatchObject({ x, y, z, nx: normal_x, red, green, blue });
  // Open3D prints six digits.
  expect(theirs(decodePly, "ascii.ply")).toMatchObject({ x: x.map((value) => Number(value.toPrecision(6))), red });
});
