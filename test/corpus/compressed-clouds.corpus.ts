import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, column, convert, memorySink, openRecording } from "../../node.js";

const pathOf = (file) => join(process.env.CORPUS, "sensors", file);
const { files } = JSON.parse(readFileSync(pathOf("manifest.json"), "utf8"));
const recordings = files
  .filter(({ file }) => file.startsWith("compressed/"))
  .map(({ file, topic, reference }) => [file, Object.entries(reference.topics ?? { [topic]: reference })]);

/** The references spell every NaN alike. */
function md5(values) {
  const plain = values instanceof Float32Array ? values.map((value) => (Number.isNaN(value) ? NaN : value)) : values;
  return createHash("md5").update(plain).digest("hex");
}

function factsOf(cloud) {
  const fieldMd5 = Object.fromEntries(cloud.fields.map(({ name }) => [name, md5(column(cloud, name))]));
  return { width: cloud.width, height: cloud.height, fieldMd5 };
}

async function expectReferences(input, topics) {
  const recording = await openRecording(input, { onWarning: ({ message }) => expect.fail(message) });
  expect(topics.length).toBeGreaterThan(0);
  for (const [topic, { width, height, fieldMd5 }] of topics) {
    expect(factsOf(await recording.cloud({ topic })), topic).toEqual({ width, height, fieldMd5 });
  }
}

test("the corpus has compressed clouds", () => expect(recordings.length).toBeGreaterThanOrEqual(3));

test.each(recordings)("every field of %s has the reference's hash", (file, topics) =>
  expectReferences(pathOf(file), topics),
);

test.each(recordings)("%s is valid, and check counts its points", async (file, topics) => {
  const points = topics.reduce((sum, [, { width, height }]) => sum + width * height, 0);
  expect(await check(pathOf(file))).toMatchObject({ valid: true, points });
});

test.each(recordings)("%s keeps its values when it is written in zstd", async (file, topics) => {
  const sink = memorySink("a.mcap");
  await convert(pathOf(file), sink, { asClouds: true, cloudCompression: "zstd" });
  await expectReferences(sink.bytes(), topics);
});
