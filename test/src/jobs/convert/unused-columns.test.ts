import { expect, test } from "vitest";
import { convert, encodePcd, fromColumns, memorySink, readCloud, writeCloud } from "../../../../index.js";

const cloud = fromColumns({ x: Float32Array.of(1), y: Float32Array.of(2), z: Float32Array.of(3) });
const pcd = encodePcd(cloud);
const text = new TextEncoder().encode("1 2 3\n");
const columns = ["x", "y", "z"];

async function warningsOf(job) {
  const messages = [];
  await job(({ message }) => messages.push(message));
  return messages;
}

test.each([
  [pcd, { to: "ply", columns }, [/^`columns` has no effect/]],
  [pcd, { to: "csv", columns, decimal: "comma" }, [/^`columns` has no effect/, /^`decimal` has no effect/]],
  [pcd, { to: "raw", columns, decimal: "comma" }, [/^`decimal` has no effect/]],
  [text, { from: "xyz", to: "pcd", columns, decimal: "point" }, []],
  [cloud.data, { from: "raw", to: "pcd", columns }, []],
])("a conversion warns of column options that neither side uses (%#)", async (input, options, expected) => {
  const messages = await warningsOf((onWarning) => convert(input, memorySink(), { ...options, onWarning }));
  expect(messages).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("so do reading and writing", async () => {
  expect(await warningsOf((onWarning) => readCloud(pcd, { columns, onWarning }))).toHaveLength(1);
  expect(await warningsOf((onWarning) => writeCloud(memorySink("a.csv"), cloud, { columns, onWarning }))).toHaveLength(
    1,
  );
});
