import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, diff, readCloud } from "../../../../node.js";
import { transformCloud } from "../../../../src/transform.js";
import { valuesOf } from "../../../support/clouds.js";
import { pointfield, python, refusal, scratch, testWithPython } from "../../../support/tools.js";

const SURVEY = { x: [612345.101, 612348.907], y: [5412345.303, 5412347.109], z: [0.1, 100.8] };

function survey() {
  const at = scratch();
  writeFileSync(at("a.xyz"), [0, 1].map((i) => `${SURVEY.x[i]} ${SURVEY.y[i]} ${SURVEY.z[i]}\n`).join(""));
  return at;
}

test.each(["a.pcd", "a.ply"])("%s stores the origin, and 0:0:0 gives every bit back", async (name) => {
  const at = survey();
  expect(pointfield("convert", at("a.xyz"), at(name), "--origin", "auto", "--strict").status).toBe(0);
  expect(readFileSync(at(name), "latin1")).toContain("pointfield origin 612347 5412346 0\n");
  expect(pointfield("info", at(name)).stdout).toMatch(/origin +612347:5412346:0\n/);
  expect(pointfield("convert", at(name), at("back.ply"), "--origin", "0:0:0", "--strict").status).toBe(0);
  expect(await diff(at("a.xyz"), at("back.ply"))).toBeUndefined();
});

testWithPython("open3d")("with float32, Open3D reads the points to a hundredth of a millimetre", async () => {
  const at = survey();
  await convert(at("a.xyz"), at("a.pcd"), { origin: [612000, 5412000, 0], float32: true });
  const script =
    "import sys, numpy, open3d; print(numpy.array(open3d.io.read_point_cloud(sys.argv[1]).points)[0].tolist())";
  const [x, y] = python(script, at("a.pcd"));
  expect(Math.max(Math.abs(x - 345.101), Math.abs(y - 345.303))).toBeLessThan(2e-5);
});

test("float64 coordinates get one hint, which is no loss", async () => {
  const at = survey();
  const hints = async (input, output, options) => {
    const heard = [];
    await convert(input, at(output), {
      ...options,
      onWarning: ({ code, message }) => heard.push(`${code}: ${message}`),
    });
    return heard;
  };
  const hint = [expect.stringMatching(/^hint: .*`float32`.*`origin`/)];
  expect(await hints(at("a.xyz"), "a.pcd", { strict: true })).toEqual(hint);
  expect(await hints([at("a.xyz"), at("a.xyz")], "a.bag")).toEqual(hint);
  expect(await hints(at("a.xyz"), "a.ply")).toEqual([]);
  expect(await hints(at("a.xyz"), "b.pcd", { float32: true })).toEqual([]);
});

test.each(["a.las", "a.csv", "a.mcap", "a.parquet"])("%s reports the origin that it cannot store", async (name) => {
  const at = survey();
  const { losses } = await convert(at("a.xyz"), at(name), { origin: [612000, 5412000, 0] });
  expect(losses).toContainEqual({ kind: "origin", message: expect.stringContaining("612000:5412000:0") });
});

test("clouds of different origins are merged only on one", async () => {
  const at = survey();
  await convert(at("a.xyz"), at("a.pcd"), { origin: "auto" });
  const inputs = [at("a.pcd"), at("a.xyz")];
  await expect(convert(inputs, at("b.pcd"), { merge: true })).rejects.toEqual(
    refusal("bad-argument", /0:0:0.*612347.*`origin`/),
  );
  await convert(inputs, at("b.pcd"), { merge: true, origin: "auto" });
  const { x } = valuesOf(await readCloud(at("b.pcd")));
  expect(x.map((value) => value + 612347)).toEqual([...SURVEY.x, ...SURVEY.x]);
  expect(await diff(at("a.pcd"), { ...(await readCloud(at("a.pcd"))), localOrigin: undefined })).toMatchObject({
    kind: "origin",
  });
});

test("a shifted cloud is moved as it would be on the map", async () => {
  const at = survey();
  await convert(at("a.xyz"), at("a.pcd"), { origin: "auto" });
  const pose = { position: { x: 1, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 1, w: 0 } };
  const moved = transformCloud(await readCloud(at("a.pcd")), pose);
  expect(valuesOf(moved).x[0] + moved.localOrigin[0]).toBeCloseTo(1 - SURVEY.x[0], 8);
});

test.each(["1:2", "1::3", "a:b:c", "1:2:inf"])("--origin %s is refused", (value) => {
  const { status, stderr } = pointfield("convert", "a.xyz", "a.pcd", "--origin", value);
  expect([status, stderr]).toEqual([2, expect.stringContaining("X:Y:Z")]);
});

test("a VIEWPOINT follows the shift, and comes back", async () => {
  const at = scratch();
  const head =
    "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 1\nHEIGHT 1\nVIEWPOINT 10 20 30 0 0 0 1\nPOINTS 1\nDATA ascii\n";
  writeFileSync(at("a.pcd"), `${head}1 2 3\n`);
  expect(pointfield("convert", at("a.pcd"), at("b.pcd"), "--origin", "100:0:0", "--dry-run").stdout).toContain(
    "--origin 100:0:0",
  );
  await convert(at("a.pcd"), at("b.pcd"), { origin: [100, 0, 0] });
  await convert(at("b.pcd"), at("c.pcd"), { origin: [0, 0, 0] });
  const lines = ["b.pcd", "c.pcd"].map((name) => /VIEWPOINT (.*)/.exec(readFileSync(at(name), "latin1"))[1]);
  expect(lines).toEqual(["-90 20 30 0 0 0 1", "10 20 30 0 0 0 1"]);
});
