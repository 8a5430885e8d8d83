import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, convert, readCloud } from "../../../../node.js";
import { lasFile, readByCopc } from "../../../formats/las/support.js";
import { valuesOf } from "../../../support/clouds.js";
import { COLOURS, INPUTS, las, ply } from "../../../support/coloured.js";
import { python, refusal, scratch, testWithPython } from "../../../support/tools.js";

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

test("an input without points has no say in the colour depth", async () => {
  const empty = [
    "ply",
    "format ascii 1.0",
    "element vertex 0",
    ...["x", "y", "z"].map((name) => `property float ${name}`),
  ];
  const files = {
    "wide.ply": INPUTS["wide.ply"],
    "empty.ply": [...empty, ...["red", "green", "blue"].map((name) => `property uchar ${name}`), "end_header\n"].join(
      "\n",
    ),
  };
  const { values, warnings } = await merged(files);
  expect(values("Blue").map((value) => Math.round(value / 257))).toEqual([9, 1, 250]);
  expect(warnings).toEqual([]);
});
