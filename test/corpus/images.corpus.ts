import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, column, decompressImage, openRecording } from "../../node.js";
import { toArray } from "../support/tools.js";

const pathOf = (file) => join(process.env.CORPUS, "sensors", file);
const { files } = JSON.parse(readFileSync(pathOf("manifest.json"), "utf8"));
const recordings = files.filter(({ file }) => file.startsWith("images/"));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;

/** A case for each topic that a member of the references lists. */
const casesOf = (member) =>
  recordings.flatMap(({ file, reference }) =>
    Object.entries(reference[member] ?? {}).map(([topic, wanted]) => ({ file, topic, wanted })),
  );
const depths = recordings.flatMap(({ file, topic, reference }) => {
  const wanted = reference.depth ?? reference;
  return wanted.md5 ? { file, topic: [topic].flat()[0], wanted } : [];
});

async function imageIn(file, topic) {
  const [{ message }] = await toArray((await openRecording(pathOf(file))).messages({ topic, index: 0 }));
  return decompressImage(message);
}

function expectNear(found, wanted, tolerance) {
  const errors = found.map((value, i) => Math.abs(value - wanted[i]));
  expect(Math.max(...errors), `${found} for ${wanted}`).toBeLessThan(tolerance);
}

test("every recording has a case", () => {
  const tried = [...depths, ...casesOf("jpegMeanRgb"), ...casesOf("topics")].map(({ file }) => file);
  expect(new Set(tried)).toEqual(new Set(recordings.map(({ file }) => file)));
  expect(recordings.length).toBeGreaterThan(2);
});

test.for(depths)("$topic has the depths of the raw image", async ({ file, topic, wanted }) => {
  const { width, height, data } = await imageIn(file, topic);
  const values = new Uint16Array(data.slice().buffer);
  const md5 = createHash("md5").update(data).digest("hex");
  expect(wanted).toMatchObject({ width, height, md5, nonZero: values.filter(Boolean).length, sumMm: sum(values) });

  const cloud = await (await openRecording(pathOf(file))).cloud({ intrinsics: { fx: 1, fy: 1, cx: 0, cy: 0 } });
  expect(column(cloud, "z").filter((z, i) => Math.round(z * 1000 || 0) !== values[i])).toHaveLength(0);
});

test.for(casesOf("jpegMeanRgb"))("$topic has libjpeg-turbo's colours", async ({ file, topic, wanted }) => {
  const { encoding, data } = await imageIn(file, topic);
  const channels = { mono8: 1, rgb8: 3 }[encoding];
  const means = [0, 1, 2].map((channel) => mean(data.filter((_, i) => i % channels === channel % channels)));
  expectNear(means, wanted, 0.5);
});

test.for(casesOf("topics"))("$topic gives Open3D's cloud", async ({ file, topic, wanted }) => {
  const recording = await openRecording(pathOf(file));
  const cloud = await recording.cloud({ topic, colorTopic: "/rgb/image_rect/compressed" });
  const z = column(cloud, "z");
  const valid = (name) => column(cloud, name).filter((_, i) => !Number.isNaN(z[i]));
  const axes = ["x", "y", "z"].map(valid);
  expect(wanted).toMatchObject({ width: cloud.width, height: cloud.height, validPoints: axes[0].length });
  const extreme = (pick) => axes.map((axis) => axis.reduce((a, b) => pick(a, b)));
  expectNear(axes.map(mean), wanted.centroid, 1e-6);
  expectNear(extreme(Math.min), wanted.min, 1e-5);
  expectNear(extreme(Math.max), wanted.max, 1e-5);
  const means = [16, 8, 0].map((shift) => mean(valid("rgb").map((rgb) => (rgb >> shift) & 255)));
  expectNear(means, wanted.meanRgb, 0.5);
});

test.for(recordings)("$file passes the check", async ({ file }) => {
  expect(await check(pathOf(file))).toMatchObject({ valid: true });
});
