import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { lasKernel } from "../../../formats/las/kernel.js";
import { PIECE_POINTS } from "../../../formats/las/kernel-memory.js";
import { column, fromColumns, readCloud } from "../../../index.js";
import { pack } from "../../../src/kernels/repack.js";
import { LENGTHS, lasFile, noise, readByCopc, written } from "./support.js";

vi.mock("../../../formats/las/kernel.js", { spy: true });
afterEach(() => vi.mocked(lasKernel).mockReset());

/** What a job gives or throws with the kernel, and then without it. */
async function bothWays(job) {
  const outcome = () => job().catch((error) => error.message);
  vi.mocked(lasKernel).mockReset();
  expect(lasKernel()).toBeDefined();
  const fast = await outcome();
  vi.mocked(lasKernel).mockReturnValue(undefined);
  return [fast, await outcome()];
}

async function expectSameFile(cloud) {
  const [fast, plain] = await bothWays(async () => {
    const { file, losses } = await written(cloud);
    return { file: file.toString("base64"), losses };
  });
  expect(fast).toEqual(plain);
}

const counts = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom(1024, 1025, PIECE_POINTS + 1));

test("the kernel reads and rewrites any records as the plain code does", { tags: "slow" }, async () => {
  const extraBytes = fc.constantFrom(0, 1, 7, 15, 190, 300);
  const seeds = fc.integer({ min: 1, max: 1e6 });
  const law = fc.asyncProperty(fc.nat(10), extraBytes, counts, seeds, async (format, extra, count, seed) => {
    const length = LENGTHS[format] + extra;
    const file = lasFile({ format, length, points: noise(count * length, seed) });
    const [fast, plain] = await bothWays(() => readCloud(file));
    expect([fast.width, Buffer.compare(fast.data, plain.data)]).toEqual([count, 0]);
    await expectSameFile(fast);
  });
  await fc.assert(law, { numRuns: 60 });
});

const rare = fc.constantFrom(-0, NaN, Infinity, -Infinity, 0.5, -1, 65_535, 65_536, 1e300, 5e-324);
const usual = [
  fc.double({ min: -300, max: 300, noNaN: true }),
  fc.integer({ min: -1e9, max: 1e9 }).map((steps) => steps / 2000),
  fc.nat(65_535),
];
const columns = fc
  .constantFrom(...usual)
  .chain((value) => fc.array(fc.oneof({ arbitrary: value, weight: 20 }, rare), { minLength: 1, maxLength: 9 }))
  .chain((values) => fc.tuple(fc.constant(values), fc.constantFrom(Float32Array, Float64Array)));

test("the kernel writes any floats as the plain code does, with the same losses", { tags: "slow" }, async () => {
  const fields = fc.record(
    { x: columns, y: columns, z: columns, intensity: columns, point_source_id: columns, classification: columns },
    { requiredKeys: ["x", "y", "z"] },
  );
  const law = fc.asyncProperty(fields, counts, (patterns, length) => {
    const repeated = ([values, Type]) => Type.from({ length }, (_, i) => values[i % values.length]);
    const entries = Object.entries(patterns).map(([name, pattern]) => [name, repeated(pattern)]);
    return expectSameFile(fromColumns(Object.fromEntries(entries)));
  });
  await fc.assert(law, { numRuns: 300 });
});

test("halves of a step go up, and values beyond the grid get another, as in the plain code", async () => {
  const origin = await readCloud(lasFile({ points: noise(20) }));
  for (const x of [[1000.125, 999.875, 1000.375], [1000 + 2 ** 31 / 100], [1000 - 2 ** 31 / 100]]) {
    const values = Float64Array.from(x);
    await expectSameFile({ ...fromColumns({ x: values, y: values, z: values }), extras: origin.extras });
  }
});

test("a cloud of many pieces, in either byte order, has in copc the finite points that it was given", async () => {
  const length = 15 * PIECE_POINTS + 3;
  const x = Float32Array.from({ length }, (_, i) => (i >> 13 === 2 || i === 5 ? NaN : i / 8));
  const cloud = fromColumns({ x, y: x, z: x, intensity: Float32Array.from({ length }, (_, i) => i % 60_000) });
  const kept = (name) => [...column(cloud, name)].filter((_, i) => !Number.isNaN(x[i]));
  for (const isBigEndian of [false, true]) {
    const { file, losses } = await written(pack(cloud, cloud.fields, isBigEndian));
    const { values } = await readByCopc(file);
    expect(values("Z").map(Math.fround).join()).toBe(kept("z").join());
    expect(values("Intensity").join()).toBe(kept("intensity").join());
    expect(losses.map(({ message }) => message).join()).toContain(`${PIECE_POINTS + 1} points left out`);
  }
});
