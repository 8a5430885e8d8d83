import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compressLz4 } from "../../../formats/shared/compression/lz4.js";
import { column, encodePointCloud2, openRecording } from "../../../index.js";
import { bagOfClouds, buildBag, cloudOf } from "../../support/bags.js";
import { python, refusal, scratch, testWithPython, toArray } from "../../support/tools.js";

const CONNECTIONS = [{ topic: "/a" }, { topic: "/b" }, { topic: "/a" }];
const LZ4 = { compression: "lz4", compress: compressLz4 };

// Chunks that overlap in time in every way, with many ties. A message's data is its place in the file.
const chunkLists = fc
  .array(fc.array(fc.record({ conn: fc.nat(2), time: fc.bigInt(0n, 12n) }), { maxLength: 5 }), { maxLength: 7 })
  .map((chunks) => {
    let serial = 0;
    return chunks.map((messages) => messages.map((message) => ({ ...message, data: [serial++] })));
  });

function inLogOrder(chunks) {
  const seen = { "/a": 0, "/b": 0 };
  return chunks
    .flat()
    .sort((a, b) => Number(a.time - b.time))
    .map(({ conn, time, data }) => {
      const { topic } = CONNECTIONS[conn];
      return { topic, index: seen[topic]++, logTime: time, serial: data[0] };
    });
}

async function read(recording, query) {
  const messages = await toArray(recording.rawMessages(query));
  return messages.map(({ topic, index, logTime, data }) => ({ topic, index, logTime, serial: data[0] }));
}

describe("order and selection", () => {
  test("messages come in log-time order, ties in file order", () =>
    fc.assert(
      fc.asyncProperty(chunkLists, fc.boolean(), async (chunks, killed) => {
        expect(await read(await openRecording(buildBag(CONNECTIONS, chunks, { killed })))).toEqual(inLogOrder(chunks));
      }),
    ));

  test("every index of a topic gives that message", () =>
    fc.assert(
      fc.asyncProperty(chunkLists, async (chunks) => {
        const recording = await openRecording(buildBag(CONNECTIONS, chunks));
        for (const message of inLogOrder(chunks)) {
          expect(await read(recording, { topic: message.topic, index: message.index })).toEqual([message]);
        }
      }),
    ));

  test("time range, every and shards agree with filtering the whole", () =>
    fc.assert(
      fc.asyncProperty(
        chunkLists,
        fc.bigInt(0n, 8n),
        fc.bigInt(0n, 12n),
        fc.integer({ min: 1, max: 4 }),
        fc.integer({ min: 1, max: 4 }),
        async (chunks, start, span, every, count) => {
          const recording = await openRecording(buildBag(CONNECTIONS, chunks));
          const end = start + span;
          const within = inLogOrder(chunks).filter((m) => m.topic === "/a" && m.logTime >= start && m.logTime <= end);
          const parts = [];
          for (let index = 0; index < count; index++) {
            parts.push(...(await read(recording, { topic: "/a", start, end, every, shard: { index, count } })));
          }
          expect(parts).toEqual(within.filter((_, i) => i % every === 0));
        },
      ),
      { numRuns: 300 },
    ));

  test("one message costs one chunk", async () => {
    const bytes = bagOfClouds(Array.from({ length: 50 }, (_, i) => cloudOf([i])));
    let reads = 0;
    const source = {
      size: bytes.length,
      read(offset, length) {
        reads++;
        return bytes.subarray(offset, offset + length);
      },
    };
    const recording = await openRecording(source);
    reads = 0;
    expect([...column(await recording.cloud({ index: 31 }), "x")]).toEqual([31]);
    expect(reads).toBe(1);
  });

  test("two connections make one topic, and the time range spans all", async () => {
    const chunk = [0, 2, 1].map((conn, i) => ({ conn, time: BigInt(5 + i), data: [] }));
    const { topics, start, end } = await openRecording(buildBag(CONNECTIONS, [chunk]));
    expect(topics.map(({ topic, count }) => [topic, count])).toEqual([
      ["/a", 2],
      ["/b", 1],
    ]);
    expect([start, end]).toEqual([5n, 7n]);
  });

  test("errors list the choices", async () => {
    const chunk = [0, 1].map((conn) => ({ conn, time: 1n, data: [] }));
    const recording = await openRecording(buildBag(CONNECTIONS, [chunk]));
    await expect(recording.cloud()).rejects.toThrow(refusal("bad-argument", /\/a .*\n.*\/b /));
    await expect(recording.cloud({ topic: "/c" })).rejects.toThrow(refusal("not-found", /"\/c".*\n.*\/a /));
    await expect(recording.cloud({ topic: "a", index: 1 })).rejects.toThrow(refusal("out-of-range", /has 1 message/));
  });
});

describe("damage", () => {
  const chunks = [0, 1, 2].map((c) =>
    [0, 1].map((m) => ({ conn: m, time: BigInt(2 * c + m), data: Array(40).fill(2 * c + m) })),
  );

  test.each([
    ["none", {}],
    ["lz4", LZ4],
  ])("a %s bag that is cut anywhere gives a prefix and a warning", { tags: "slow" }, async (_, options) => {
    const bytes = buildBag(CONNECTIONS, chunks, options);
    let most = 0;
    for (let length = 110; length < bytes.length; length++) {
      const warnings = [];
      const found = await read(await openRecording(bytes.subarray(0, length), { onWarning: (w) => warnings.push(w) }));
      expect(found).toEqual(inLogOrder(chunks).slice(0, found.length));
      expect(found.length).toBeGreaterThanOrEqual(most);
      expect(warnings).toHaveLength(1);
      most = found.length;
    }
    expect(most).toBe(6);
  });

  test.each([
    ["none", {}],
    ["lz4", LZ4],
  ])("a killed recorder's open %s chunk gives its whole messages", async (name, options) => {
    const bytes = buildBag(CONNECTIONS, chunks, { ...options, killed: true });
    const found = await read(await openRecording(bytes.subarray(0, -3)));
    expect(found).toHaveLength(name === "none" ? 5 : 6);
  });

  test("a corrupt chunk is named, or skipped on request", async () => {
    let number = 0;
    const compress = (records) => compressLz4(records).map((byte, i) => (i === 30 && ++number === 2 ? ~byte : byte));
    const recording = await openRecording(buildBag(CONNECTIONS, chunks, { compression: "lz4", compress }));
    await expect(read(recording)).rejects.toThrow(refusal("corrupt", /the chunk at byte \d+: .*LZ4/));
    const warnings = [];
    const found = await read(recording, { skipDamaged: true, onWarning: (warning) => warnings.push(warning.message) });
    expect(found).toEqual(inLogOrder(chunks).filter(({ serial }) => serial !== 2 && serial !== 3));
    expect(warnings).toEqual([expect.stringMatching(/skipped 2 messages/)]);
  });

  test("under any selection, a skipped chunk takes only its own messages, and is reported once", { tags: "slow" }, () =>
    fc.assert(
      fc.asyncProperty(
        chunkLists,
        fc.nat(6),
        fc.record({ start: fc.bigInt(0n, 6n), end: fc.bigInt(6n, 12n) }, { requiredKeys: [] }),
        fc.integer({ min: 1, max: 3 }),
        fc.integer({ min: 1, max: 3 }),
        async (lists, broken, times, every, count) => {
          let number = 0;
          const compress = (records) => (number++ === broken ? Uint8Array.of(0) : compressLz4(records));
          const recording = await openRecording(buildBag(CONNECTIONS, lists, { compression: "lz4", compress }));
          const warnings = [];
          const query = { topic: "/a", ...times, skipDamaged: true };
          const found = await read(recording, { ...query, onWarning: (warning) => warnings.push(warning) });
          const { start = 0n, end = 12n } = times;
          const within = inLogOrder(lists).filter((m) => m.topic === "/a" && m.logTime >= start && m.logTime <= end);
          const kept = within.filter(({ serial }) => !lists[broken]?.some(({ data }) => data[0] === serial));
          expect(found.map(({ serial }) => serial)).toEqual(kept.map(({ serial }) => serial));
          expect(warnings.length).toBeLessThanOrEqual(1);
          if (kept.length < within.length) expect(warnings).toHaveLength(1);

          const parts = [];
          for (let index = 0; index < count; index++) {
            parts.push(...(await read(recording, { ...query, every, shard: { index, count } })));
          }
          expect(parts).toEqual(await read(recording, { ...query, every }));
        },
      ),
      { numRuns: 400 },
    ),
  );

  test("the decompressed size has a limit that callers set", async () => {
    const recording = await openRecording(buildBag(CONNECTIONS, chunks, LZ4), {
      limits: { maxDecompressedBytes: 100 },
    });
    await expect(read(recording)).rejects.toThrow(refusal("limit", /maxDecompressedBytes/));
  });

  test("a cloud with too little data is refused with its place", async () => {
    const data = encodePointCloud2(cloudOf([1, 2]), { wire: "ros1" });
    new DataView(data.buffer).setUint32(20, 4, true);
    const recording = await openRecording(buildBag(CONNECTIONS, [[{ conn: 0, time: 1n, data }]]));
    await expect(recording.cloud()).rejects.toThrow(refusal("bad-layout", /message 0 of "\/a".*only 28 bytes/));
  });

  test("version lines are taken as rosbag takes them", async () => {
    for (const version of ["#ROSBAG V2.0\r\n", "#ROSRECORD V2.0\n"]) {
      expect(await read(await openRecording(buildBag(CONNECTIONS, chunks, { version })))).toHaveLength(6);
    }
    const old = buildBag(CONNECTIONS, chunks, { version: "#ROSRECORD V1.2\n" });
    await expect(openRecording(old)).rejects.toThrow(refusal("unsupported", /format 1\.2/));
  });
});

const WRITE_BAG = `
import sys, struct, rosbag, genpy
from sensor_msgs.msg import PointCloud2, PointField
with rosbag.Bag(sys.argv[1], "w", compression=sys.argv[2], chunk_threshold=300) as bag:
    for i in [3, 0, 4, 1, 2]:
        m = PointCloud2(height=1, width=2, point_step=4, row_step=8, data=struct.pack("<2f", i, i + 0.5))
        m.fields, m.header.frame_id, m.header.stamp = [PointField("x", 0, 7, 1)], "lidar", genpy.Time(1700000000, i)
        bag.write("/points", m, genpy.Time(10 + i))
`;

for (const compression of ["none", "lz4", "bz2"]) {
  testWithPython("rosbag")(`reads the ${compression} bags of rosbag itself`, async () => {
    const path = scratch()("a.bag");
    python(WRITE_BAG, path, compression);
    const clouds = await toArray((await openRecording(readFileSync(path))).clouds());
    expect(clouds.map((cloud) => [cloud.frameId, cloud.stamp, ...column(cloud, "x")])).toEqual(
      [0, 1, 2, 3, 4].map((i) => ["lidar", 1_700_000_000_000_000_000n + BigInt(i), i, i + 0.5]),
    );
  });
}
