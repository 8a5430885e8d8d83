import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { column, openRecording, parseCalibration, readCloud } from "../../node.js";

const pathOf = (file) => join(process.env.CORPUS, "recordings", file);
const manifest = JSON.parse(readFileSync(pathOf("manifest.json"), "utf8"));
const calibrationIn = (file) => parseCalibration(readFileSync(pathOf(file)));
const flagOf = ({ flags }, name) => (flags?.includes(name) ? flags[flags.indexOf(name) + 1] : undefined);

function positions(cloud) {
  const [x, y, z] = ["x", "y", "z"].map((name) => column(cloud, name));
  return Array.from(x, (_, i) => [x[i], y[i], z[i]]);
}

async function cloudsOf(file, options) {
  const clouds = [];
  for await (const cloud of (await openRecording(pathOf(file))).clouds(options)) clouds.push(cloud);
  return clouds;
}

// Exact below the size of a cell, which is all that the median needs.
function medianDistance(from, to) {
  const CELL = 0.05;
  const keyOf = (point) => point.reduce((key, value) => key * 2 ** 15 + Math.floor(value / CELL), 0);
  const cells = new Map();
  for (const point of to) {
    if (!cells.get(keyOf(point))?.push(point)) cells.set(keyOf(point), [point]);
  }
  const steps = [-1, 0, 1];
  const around = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => x * 2 ** 30 + y * 2 ** 15 + z)));
  const distances = from.map((p) => {
    const near = around.flatMap((step) => cells.get(keyOf(p) + step) ?? []);
    return near.reduce((least, q) => Math.min(least, Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2])), CELL);
  });
  return distances.sort((a, b) => a - b)[distances.length >> 1];
}

async function distanceToNebula(name, options) {
  const reference = positions(await readCloud(pathOf(`sensors/${name}-nebula-decoded.pcd`)));
  const ours = (await cloudsOf(`db3/${name}-packets`, options)).flatMap(positions);
  const median = medianDistance(
    reference.filter((_, i) => i % 7 === 0),
    ours,
  );
  process.stdout.write(`${name}: median ${(median * 1000).toFixed(2)} mm\n`);
  return median;
}

test.each(["vlp16", "vlp32c"])("Nebula's sweep of the %s is within 1 cm", async (name) => {
  expect(await distanceToNebula(name)).toBeLessThan(0.01);
});

// Nebula leaves lasers 0 to 95 at their block's azimuth, so interpolating moves points away from its sweep.
test("Nebula's sweep of the vls128 is within 12 mm, and within 2 mm once the interpolation is undone", async () => {
  expect(await distanceToNebula("vls128")).toBeLessThan(0.012);
  const radiansPerMicrosecond = (10 * 2 * Math.PI) / 1e6;
  const lasers = (await calibrationIn("sensors/VLS128.yaml")).lasers.map((laser, i) => {
    const fired = ((i >> 3) + (i >> 6)) * 2.665 - 7;
    return i < 96 ? { ...laser, rotation: laser.rotation + fired * radiansPerMicrosecond } : laser;
  });
  expect(await distanceToNebula("vls128", { calibration: { lasers } })).toBeLessThan(0.002);
});

const scans = manifest.flatMap(({ file, derived = [] }) =>
  derived.filter((want) => flagOf(want, "--model")).map((want) => ({ file, want })),
);

test.each(scans)("the model of $file is detected", async ({ file, want }) => {
  const own = flagOf(want, "--calibration")?.replace("{dir}/", "");
  const calibration = own && (await calibrationIn(own));
  const named = await cloudsOf(file, { calibration, model: flagOf(want, "--model") });
  const detected = await cloudsOf(file, { calibration });
  expect(named.length).toBeGreaterThan(0);
  expect(detected.map(({ data }, i) => Buffer.compare(data, named[i].data))).toEqual(named.map(() => 0));
});

test.each([
  ["db3/vlp16-packets", "VLP16db.yaml"],
  ["sensors/hdl32e.pcap", "32db.yaml"],
  ["db3/vlp32c-packets", "VeloView-VLP-32C.yaml"],
  ["db3/vls128-packets", "VLS128.yaml"],
])("the nominal angles decode %s as the driver's %s does", async (file, yaml) => {
  const calibration = await calibrationIn(`sensors/${yaml}`);
  const [[nominal], [driver]] = [await cloudsOf(file, { index: 0 }), await cloudsOf(file, { index: 0, calibration })];
  expect(nominal.width).toBe(driver.width);
  const expected = positions(driver).flat();
  const far = positions(nominal)
    .flat()
    .filter((value, i) => Math.abs(value - expected[i]) > 1e-3);
  expect(far.length).toBe(0);
});

test.each(manifest.filter((entry) => entry.lasers))("$file has its lasers", async (entry) => {
  const { lasers, distanceResolution } = await calibrationIn(entry.file);
  expect(lasers.length).toBe(entry.lasers);
  if (!entry.lastLaser) return;
  expect(distanceResolution).toBe(entry.distanceResolution);
  expect(lasers.at(-1)).toMatchObject({
    elevation: entry.lastLaser.vert_correction,
    rotation: entry.lastLaser.rot_correction,
    distanceOffset: entry.lastLaser.dist_correction,
    verticalOffset: entry.lastLaser.vert_offset_correction,
    horizontalOffset: entry.lastLaser.horiz_offset_correction ?? 0,
  });
});

test("the YAML and XML forms of one calibration agree", async () => {
  const yaml = await calibrationIn("sensors/64e_s2.1-sztaki.yaml");
  const roughly = (_, value) => (typeof value === "number" ? expect.closeTo(value, 9) : value);
  expect(await calibrationIn("sensors/64e_s2.1-sztaki.xml")).toEqual(JSON.parse(JSON.stringify(yaml), roughly));
});

test("a sweep of the HDL-64E is the one that VeloView exports", async () => {
  const { file, sweeps } = manifest.find((entry) => entry.sweeps);
  const calibration = await calibrationIn("sensors/hdl64e-atwall-db.xml");
  const points = positions((await cloudsOf(file, { calibration }))[sweeps[0].sweep]);
  expect(Math.abs(points.length / sweeps[0].points - 1)).toBeLessThan(0.01);
  for (const [axis, name] of ["x", "y", "z"].entries()) {
    const mean = points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    expect(Math.abs(mean - sweeps[0].stats[name].mean)).toBeLessThan(0.1);
  }
});
