import { expect, test } from "vitest";
import {
  convert,
  encodePointCloud2,
  fromColumns,
  memorySink,
  openRecording,
  writeRecording,
} from "../../../../index.js";
import { bagOfClouds, buildBag, cloudOf } from "../../../support/bags.js";
import { refusal, toArray } from "../../../support/tools.js";

const text = (content) => new TextEncoder().encode(content);
const strictly = (input, options) => convert(input, memorySink(), { to: "mcap", strict: true, ...options });

test("strict refuses what is cut or damaged, also where it would be skipped", async () => {
  const bag = bagOfClouds([cloudOf([1]), cloudOf([2])]);
  const damaged = buildBag([{ topic: "/points" }], [[{ conn: 0, time: 1n, data: Uint8Array.of(1) }]]);
  await expect(strictly(bag.subarray(0, 600))).rejects.toThrow(refusal("lossy", /refused as strict: .*cut short/));
  await expect(strictly([bag, bag.subarray(0, 600)], { to: "pcd", merge: true })).rejects.toThrow(
    refusal("lossy", /cut short/),
  );
  await expect(strictly(damaged, { dropNan: true, skipDamaged: true })).rejects.toThrow(
    refusal("lossy", /skipped a cloud/),
  );
  await expect(strictly(text("3\n1 2 3\n"), { from: "pts", to: "ply" })).rejects.toThrow(
    refusal("lossy", /declares 3 points/),
  );
});

test("strict takes a text whose last line has no line end", async () => {
  expect((await strictly(text("1 2 3"), { from: "xyz", to: "ply" })).points).toBe(1);
});

const sweep = (n) => fromColumns({ x: new Float32Array(300).fill(n + 0.1) }, { frameId: "a" });
const SWEEPS = [1, 2, 3].map((n) => ({ ...sweep(n), isDense: true }));

async function recorded(name, compression, clouds = SWEEPS) {
  const sink = memorySink(name);
  await writeRecording(
    sink,
    clouds.map((cloud, i) => ({ topic: "/points", cloud, logTime: BigInt(i + 1) })),
    { compression },
  );
  return Buffer.from(sink.bytes());
}

const wireOf = (clouds) =>
  clouds.map((cloud, i) => ({ conn: 0, time: BigInt(i + 1), data: encodePointCloud2(cloud, { wire: "ros1" }) }));

function withoutChunkCrc(file) {
  const chunk = file.indexOf(Buffer.from([1, 0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0]));
  return file.fill(0, chunk + 24, chunk + 28);
}

async function sweepsIn(file) {
  const warnings = [];
  const recording = await openRecording(file, { onWarning: ({ code }) => warnings.push(code) });
  return { clouds: await toArray(recording.clouds({ topic: "/points" })), warnings };
}

test.for([
  ["a bag", () => recorded("a.bag")],
  ["a bag's open chunk", async () => Buffer.from(buildBag([{ topic: "/points" }], [wireOf(SWEEPS)], { killed: true }))],
  ["an MCAP chunk", () => recorded("a.mcap", "none")],
  ["an MCAP chunk without a checksum", async () => withoutChunkCrc(await recorded("a.mcap", "none"))],
])("in %s, a message that ends in a power cut's zeros is left out", async ([, make]) => {
  const file = await make();
  const last = file.indexOf(SWEEPS[2].data);
  for (const zerosFrom of [last, last + 601, last + 1199]) {
    for (const size of [last + 1210, last + 9000]) {
      const { clouds, warnings } = await sweepsIn(Buffer.concat([file.subarray(0, zerosFrom)], size));
      expect([clouds.map(({ data }) => [...data]), warnings]).toEqual([
        SWEEPS.slice(0, 2).map(({ data }) => [...data]),
        ["truncated"],
      ]);
    }
  }
});

test("a message's own zeros are kept where the file ends with it, or a checksum vouches for them", async () => {
  const zeros = [SWEEPS[0], fromColumns({ x: new Float32Array(300) })];
  const mcap = await recorded("a.mcap", "none", zeros);
  const chunkEnd = mcap.lastIndexOf(new Uint8Array(1201)) + 1201;
  const killed = buildBag([{ topic: "/points" }], [wireOf(zeros)], { killed: true });
  for (const file of [
    killed,
    mcap.subarray(0, chunkEnd),
    Buffer.concat([mcap.subarray(0, chunkEnd)], chunkEnd + 9000),
  ]) {
    expect((await sweepsIn(file)).clouds).toHaveLength(2);
  }
});
