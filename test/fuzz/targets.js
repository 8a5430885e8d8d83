// What a user would do with an input. A target may return or throw a PointfieldError; all else is a finding.
import assert from "node:assert/strict";
import { BUILT_IN } from "../../dist/formats/built-in.js";
import { decompressLz4, salvageLz4 } from "../../dist/formats/shared/compression/lz4.js";
import { decompressLzf } from "../../dist/formats/shared/compression/lzf.js";
import * as pointfield from "../../dist/index.js";
import { encodingsOf } from "../../dist/src/codec/format.js";
import { identify } from "../../dist/src/io/tell-format.js";
import { messageDecoder } from "../../dist/src/ros/messages/decode.js";
import { jsonPrinter } from "../../dist/src/ros/messages/print-json.js";

/** A small file may rightly expand up to this limit, so it is set below what the watchdog allows. */
const limits = { maxDecompressedBytes: 2 ** 24 };

/** Runs a step that may be refused, and tells whether it was not. */
export async function attempt(step) {
  try {
    await step();
    return true;
  } catch (error) {
    if (error instanceof pointfield.PointfieldError) return false;
    throw error;
  }
}

async function drain(items, use) {
  for await (const item of items) await use?.(item);
}

function outputFor(format, { pick }) {
  const sink = () => pointfield.memorySink();
  if (format.kind === "cloud") return [sink(), { encoding: pick(encodingsOf(format)) }];
  const { writesFolder, compressions, profiles } = format.writer;
  const output = writesFolder ? { name: "out", writeFile: (_, write) => write(sink()) } : sink();
  return [output, { compression: pick(compressions), profile: pick(profiles) }];
}

const WRITABLE = BUILT_IN.formats.filter((format) =>
  format.kind === "cloud" ? encodingsOf(format).length > 0 : format.writer,
);

async function useCloud(cloud, chance) {
  assert.doesNotThrow(() => pointfield.validateCloud(cloud), "a reader gave an invalid cloud");
  for (const { name } of cloud.fields.slice(0, 16)) await attempt(() => pointfield.column(cloud, name));
  await attempt(() => pointfield.computeIsDense(cloud));
  await attempt(() => pointfield.cast(cloud, pointfield.PointXYZI));
  await attempt(() => pointfield.encodePointCloud2(cloud, { wire: chance.pick(["ros1", "cdr"]) }));
  for (const format of WRITABLE.filter(({ kind }) => kind === "cloud")) {
    const [sink, options] = outputFor(format, chance);
    await attempt(() => pointfield.writeCloud(sink, cloud, { ...options, format: format.name }));
  }
}

const sourceOf = ([name, bytes]) => ({ name, size: bytes.length, read: (at, size) => bytes.subarray(at, at + size) });

/** By name, as seeds give it. Each throws where its first read is refused. */
export const TARGETS = {
  async file({ files, chance, options: own }) {
    const sources = Object.entries(files).map(sourceOf);
    const input = sources.length === 1 ? sources[0] : { name: "a", files: sources };
    const { kind } = (await identify(BUILT_IN, input)).format;
    const reading = { limits, intrinsics: { fx: 2, fy: 2, cx: 1, cy: 1 }, ...own };
    if (kind === "cloud") {
      await useCloud(await pointfield.readCloud(input, reading), chance);
      reading.batchBytes = chance.pick([undefined, 16, 100]);
    } else {
      reading.skipDamaged = chance.pick([false, true]);
      const recording = await pointfield.openRecording(input, reading);
      await drain(recording.rawMessages());
      await attempt(() => drain(recording.messages()));
      await attempt(() => drain(recording.clouds(), (cloud) => useCloud(cloud, chance)));
      await attempt(() => recording.cloud({ index: 1 }));
    }
    for (const format of WRITABLE) {
      const [output, options] = outputFor(format, chance);
      const edits = format.kind === "cloud" && chance.pick([{}, {}, { dropNan: true }, { float32: true }]);
      const merge = format.kind === "cloud" && (kind === "recording" || chance.below(4) === 0);
      const all = { ...reading, ...options, ...edits, merge, to: format.name };
      await attempt(() => pointfield.convert(input, output, all));
    }
  },

  pointCloud2: ({ files, wire, chance }) => useCloud(pointfield.decodePointCloud2(files.message, { wire }), chance),

  async compressedCloud({ files, message, chance }) {
    const cloud = await pointfield.fromCompressedPointCloud2({ ...message, compressed_data: files.data }, { limits });
    await useCloud(cloud, chance);
  },

  async message({ files: { data, definition }, channel: original }) {
    const channel = { ...original, definition: definition && { ...original.definition, data: definition } };
    const options = (profile) => ({ format: "mcap", compression: "none", profile });
    for (const profile of ["ros1", "ros2"]) {
      const entries = [{ channel, data, logTime: 0n }];
      await attempt(() => pointfield.writeRecording(pointfield.memorySink(), entries, options(profile)));
    }
    const message = (await messageDecoder(channel))(data);
    await attempt(async () => (await jsonPrinter(channel, true))(message));
  },

  async image({ files: { data }, format }) {
    const image = await pointfield.decompressImage({ format, data }, { limits });
    assert.equal(image.data.length, image.step * image.height);
  },

  trajectory({ files }) {
    const { poses, stamps } = pointfield.parseTrajectory(files.text, { limits });
    const tree = new pointfield.TransformTree();
    assert.doesNotThrow(
      () => poses.map((pose, i) => tree.add("map", "lidar", pose, stamps?.[i])),
      "a pose is unusable",
    );
  },

  lzf: ({ files, size }) => assert.equal(decompressLzf(files.block, size).length, size),

  async lz4({ files, size }) {
    await attempt(() => assert.ok(salvageLz4(files.block, size).length <= size));
    assert.equal(decompressLz4(files.block, size).length, size);
  },
};
