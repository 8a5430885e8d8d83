import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { column, openRecording, parseCalibration, pointTimes, readCloud } from "../../node.js";

const pathOf = (file) => join(process.env.CORPUS, "sensors", file);
const { files } = JSON.parse(readFileSync(pathOf("manifest.json"), "utf8"));
const calibrationIn = (file) => file && parseCalibration(readFileSync(pathOf(file)));
const referenceOf = ({ reference }) =>
  reference.sameAs ? files.find(({ file }) => file === reference.sameAs).reference : reference;
const recordingsOf = (maker) => files.filter(({ file }) => file.startsWith(maker) && /\.(pcap|bag|db3)$/.test(file));
const md5 = (values) => createHash("md5").update(values).digest("hex");
const sum = (values) => values.reduce((total, value) => total + value, 0);
const axesOf = (cloud) => ["x", "y", "z"].map((name) => column(cloud, name));

async function cloudsOf(file, options) {
  const clouds = [];
  for await (const cloud of (await openRecording(pathOf(file))).clouds(options)) clouds.push(cloud);
  return clouds;
}

function expectNear(found, wanted, tolerance = 0.001) {
  expect(Math.hypot(...found.map((value, i) => value - wanted[i])), `${found} for ${wanted}`).toBeLessThan(tolerance);
}

function expectExtent(axes, { centroid, min, max }, tolerance = 0.001, farTolerance = tolerance) {
  expectNear(
    axes.map((axis) => sum(axis) / axis.length),
    centroid,
    tolerance,
  );
  expectNear(
    axes.map((axis) => axis.reduce((a, b) => Math.min(a, b))),
    min,
    farTolerance,
  );
  expectNear(
    axes.map((axis) => axis.reduce((a, b) => Math.max(a, b))),
    max,
    farTolerance,
  );
}

const OUSTER_FIELDS = {
  RANGE: ["range", Uint32Array],
  SIGNAL: ["intensity", Uint16Array],
  REFLECTIVITY: ["reflectivity", Uint8Array],
  NEAR_IR: ["ambient", Uint16Array],
};

test.for(recordingsOf("ouster"))("$file is what Ouster's SDK makes of it", async (entry) => {
  const { sensors, upstreamDigest } = referenceOf(entry);
  for (const [i, { rows, columns, sweeps }] of sensors.entries()) {
    const calibration = await calibrationIn(entry.needs?.[i]);
    const clouds = await cloudsOf(entry.file, { calibration });
    expect(clouds.length).toBe(sweeps.length);
    let shifts = calibration?.ouster.pixelShifts;
    if (!shifts) {
      const recording = await openRecording(pathOf(entry.file));
      for await (const { message } of recording.messages({ topic: "*/metadata" }))
        shifts = (await parseCalibration(message.data)).ouster.pixelShifts;
    }
    const placeOf = (row, id) => row * columns + ((id + shifts[row] + columns) % columns);
    for (const [n, sweep] of sweeps.entries()) {
      const cloud = clouds[n];
      const image = (name, echo) => column(cloud, name).slice(echo * rows * columns, (echo + 1) * rows * columns);
      const imageOf = (key) => image(OUSTER_FIELDS[key.replace("2", "")][0], Number(key.endsWith("2")));
      expect([cloud.width, cloud.height]).toEqual([columns, "RANGE2" in sweep.sums ? 2 * rows : rows]);
      for (const [key, total] of Object.entries(sweep.sums)) expect(sum(imageOf(key)), key).toBe(total);
      const span = Number(BigInt(sweep.lastColumnNs) - BigInt(sweep.firstColumnNs));
      expect(pointTimes(cloud).reduce((a, b) => Math.max(a, b))).toBeCloseTo(span / 1e9, 9);
      expect(new Set(column(cloud, "t")).size).toBe(sweep.validColumns);
      for (const [echo, wanted] of [sweep.first, sweep.second].entries()) {
        if (!wanted) continue;
        const axes = ["x", "y", "z"].map((name) => image(name, echo));
        const valid = axes.map((axis) => axis.filter(Number.isFinite));
        expect(md5(image("range", echo))).toBe(wanted.destaggeredRangeMd5);
        expect(valid[0].length).toBe(wanted.validPoints);
        if (wanted.validPoints > 0) expectExtent(valid, wanted);
        for (const { row, measurementId, xyz } of wanted.samples ?? [])
          expectNear(
            axes.map((axis) => axis[placeOf(row, measurementId)]),
            xyz,
          );
      }
      const digests = upstreamDigest && JSON.parse(readFileSync(pathOf(upstreamDigest), "utf8")).scans[n];
      for (const key of digests ? Object.keys(sweep.sums) : []) {
        const values = imageOf(key);
        const staggered = OUSTER_FIELDS[key.replace("2", "")][1].from(
          values,
          (_, at) => values[placeOf(Math.floor(at / columns), at % columns)],
        );
        expect(md5(staggered), key).toBe(digests[key]);
      }
    }
  }
});

// Each point of Nebula's is looked for in the cells that lie within 1 mm of it.
function shareWithin1mm(wanted, clouds) {
  const cellOf = (value) => Math.floor(value * 50);
  const keyOf = (x, y, z) => (x * 2 ** 15 + y) * 2 ** 15 + z;
  const cells = new Map();
  for (const [x, y, z] of clouds.map(axesOf)) {
    for (let i = 0; i < x.length; i++) {
      const key = keyOf(cellOf(x[i]), cellOf(y[i]), cellOf(z[i]));
      if (!cells.get(key)?.push([x[i], y[i], z[i]])) cells.set(key, [[x[i], y[i], z[i]]]);
    }
  }
  const [x, y, z] = axesOf(wanted);
  const around = (value) => [...new Set([cellOf(value - 0.001), cellOf(value + 0.001)])];
  const isFound = (_, i) => {
    const isNear = (point) => Math.hypot(point[0] - x[i], point[1] - y[i], point[2] - z[i]) < 0.001;
    return around(x[i]).some((a) =>
      around(y[i]).some((b) => around(z[i]).some((c) => cells.get(keyOf(a, b, c))?.some(isNear))),
    );
  };
  return x.filter(isFound).length / x.length;
}

test.for(recordingsOf("hesai"))("$file has Nebula's points", { timeout: 60_000 }, async (entry) => {
  const { messages, groundTruth } = referenceOf(entry);
  const calibration = await calibrationIn(entry.needs?.[0]);
  const warnings = [];
  const clouds = await cloudsOf(entry.file, { calibration, onWarning: (warning) => warnings.push(warning) });
  const wanted = entry.reference.sameAs ? [messages[entry.reference.message]] : messages;
  expect(warnings).toEqual([]);
  expect(clouds.map(({ width }) => width)).toEqual(wanted.map(({ nonZeroReadings }) => nonZeroReadings));
  for (const [n, cloud] of clouds.entries()) {
    expectExtent(axesOf(cloud), wanted[n]);
    expect(sum(column(cloud, "intensity"))).toBe(wanted[n].reflectivitySum);
    const [[x, y, z], rings, times] = [axesOf(cloud), column(cloud, "ring"), pointTimes(cloud).sort()];
    for (const { channel, xyz } of wanted[n].samples) {
      expect(
        rings.some((ring, i) => ring === channel && Math.hypot(x[i] - xyz[0], y[i] - xyz[1], z[i] - xyz[2]) < 0.001),
      ).toBe(true);
    }
    expectNear([times[0], times.at(-1)], [0, 0.1], 0.003);
  }
  if (entry.reference.sameAs) return;
  expect(clouds.map(({ stamp }) => `${stamp}`)).toEqual(wanted.map(({ stampNs }) => stampNs));
  expect(shareWithin1mm(await readCloud(pathOf(groundTruth.file)), clouds)).toBe(1);
  for (const [echo, returns] of ["first", "second"].entries()) {
    expect((await cloudsOf(entry.file, { calibration, returns, index: 0 }))[0].width).toBe(
      wanted[0].nonZeroPerReturn[echo],
    );
  }
  const [nominal] = await cloudsOf(entry.file, { index: 0 });
  expectNear(
    axesOf(nominal).map((axis) => sum(axis) / axis.length),
    wanted[0].centroid,
    0.02,
  );
});

test.for(recordingsOf("robosense"))("$file is what RoboSense's driver makes of it", async ({ file, reference }) => {
  const clouds = await cloudsOf(file);
  const within = (metres) => 0.001 + (metres * 0.05 * Math.PI) / 180;
  expect(clouds.map(({ width }) => width)).toEqual(reference.messages.map(({ validPoints }) => validPoints));
  for (const [n, wanted] of reference.messages.entries()) {
    const [[x, y, z], rings] = [axesOf(clouds[n]), column(clouds[n], "ring")];
    expectExtent([x, y, z], wanted, 0.002, within(150));
    expect(sum(column(clouds[n], "intensity"))).toBe(wanted.intensitySum);
    for (const { xyz, ring } of wanted.samples) {
      const isNear = (i) => Math.hypot(x[i] - xyz[0], y[i] - xyz[1], z[i] - xyz[2]) < within(Math.hypot(...xyz));
      expect(rings.some((own, i) => own === ring && isNear(i))).toBe(true);
    }
  }
});

test("an Ouster's sweeps are corrected by a pose for each", async () => {
  const { file, reference } = files.find((each) => each.file.endsWith("_poses_kitti.txt"));
  const calibration = await calibrationIn("ouster/OS-1-128_v2.3.0_1024x10.json");
  const options = { calibration, trajectory: readFileSync(pathOf(file)), frame: "map" };
  const capture = file.replace("_poses_kitti.txt", ".pcap");
  const centroidOf = (cloud) =>
    axesOf(cloud)
      .map((axis) => axis.filter(Number.isFinite))
      .map((axis) => sum(axis) / axis.length);
  for (const { sweep: index, rigidCentroid, correctedCentroid, samples } of reference.sweeps) {
    expectNear(centroidOf((await cloudsOf(capture, { ...options, index }))[0]), rigidCentroid);
    const [cloud] = await cloudsOf(capture, { ...options, index, deskew: true });
    expectNear(centroidOf(cloud), correctedCentroid);
    for (const { row, measurementId, corrected } of samples) {
      const at = row * 1024 + ((measurementId + calibration.ouster.pixelShifts[row]) % 1024);
      expectNear(
        axesOf(cloud).map((axis) => axis[at]),
        corrected,
      );
    }
  }
});
