import { expect, test } from "vitest";
import { fromColumns, readCloud } from "../../../index.js";
import { readDescriptors, readLas } from "./grammar.js";
import { lasFile, record, written } from "./support.js";

const one = Uint8Array.of(1);
const xyz = { x: one, y: one, z: one };
const numbered = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`f${i}`, one]));

async function described(cloud) {
  const { file, losses } = await written(cloud);
  const names = readDescriptors(readLas(file).vlrs[0].payload).map(({ name }) => name);
  return { file, names, losses: losses.map(({ kind, field }) => `${kind} ${field}`) };
}

test.each([
  ["a".repeat(32), "a".repeat(32)],
  ["a".repeat(33), "a".repeat(24)],
  ["é".repeat(17), "é".repeat(12)],
  ["a\0b", "a_b"],
])("the field %j is described as %j, and a change is reported", async (name, stored) => {
  const { names, losses } = await described(fromColumns({ ...xyz, [name]: one }));
  expect([names, losses]).toEqual([[stored], name === stored ? [] : [`type ${name}`]]);
});

test("the 342nd extra value is reported as lost", async () => {
  const { names, losses } = await described(fromColumns({ ...xyz, ...numbered(342) }));
  expect([names, losses]).toEqual([Object.keys(numbered(341)), ["field f341"]]);
});

test("a file's own descriptors count as one each, where a field is added", async () => {
  const { extras } = await readCloud((await written(fromColumns({ ...xyz, ...numbered(340) }))).file);
  const { names, losses } = await described({ ...fromColumns({ ...xyz, added: one, ...numbered(340) }), extras });
  expect([names, losses]).toEqual([["added", ...Object.keys(numbered(340))], []]);
});

test.each([
  [{ values: Uint8Array.of(1, 2), count: 2 }, ["f_0", "f_1"], /as 2 values from "f_0"$/],
  [{ values: one, type: "bool" }, ["f"], /as "f" of uint8$/],
])("an array is split and a bool is a byte, and each is reported: %#", async (f, stored, message) => {
  const cloud = fromColumns({ ...xyz, f });
  expect((await described(cloud)).names).toEqual(stored);
  expect((await written(cloud)).losses).toEqual([
    { kind: "type", field: "f", message: expect.stringMatching(message) },
  ]);
});

test("another writer's descriptor stays as it is, where a field is added", async () => {
  const descriptor = Buffer.alloc(192).fill(1, 2, 3);
  descriptor.write("Pulse Width", 4);
  const vlrs = [record("LASF_Spec", 4, descriptor)];
  const { extras } = await readCloud(lasFile({ length: 21, points: Buffer.alloc(21), vlrs }));
  const { names } = await described({ ...fromColumns({ ...xyz, pulse_width: one, added: one }), extras });
  expect(names).toEqual(["Pulse Width", "added"]);
});
