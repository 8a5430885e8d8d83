import { describe, expect, test } from "vitest";
import { TASKS } from "../../../../formats/tasks.js";
import { convert, encodePly, fromColumns, memorySink, readCloud, writeRecording } from "../../../../index.js";
import { Subjects } from "../../../../src/jobs/convert/latched.js";
import { bagOfClouds, cloudOf } from "../../../support/bags.js";
import { text, valuesOf } from "../../../support/clouds.js";
import { refusal } from "../../../support/tools.js";

const doubles = (...values) => Float64Array.from(values);
const floats = (...values) => Float32Array.from(values);
const xyz = { x: floats(1), y: floats(2), z: floats(3) };

async function converted(columns, name, options) {
  const sink = memorySink(name);
  const { losses } = await convert(encodePly(fromColumns(columns)), sink, options);
  return { losses, bytes: sink.bytes() };
}

async function bagOfNotes(...topics) {
  const sink = memorySink("a.bag");
  const note = (topic) => ({ topic, type: "std_msgs/String", message: { data: "a" }, logTime: 1n });
  await writeRecording(sink, topics.map(note));
  return sink.bytes();
}

describe("origin", () => {
  test("auto moves only the axes that come nearer to zero, and the others keep every bit", async () => {
    const columns = { x: doubles(0.75, 1.25, 1), y: doubles(-0.25, -0.125, -0.25), z: doubles(-0, 10, 5) };
    const cloud = await readCloud((await converted(columns, "a.pcd", { origin: "auto" })).bytes);
    expect(cloud.localOrigin).toEqual([1, 0, 0]);
    expect(valuesOf(cloud)).toEqual({ x: [-0.25, 0.25, 0], y: [...columns.y], z: [...columns.z] });
  });

  test.each([[[1, 2]], [[1, 2, NaN]], ["1:2:3"]])("%j is refused", async (origin) => {
    await expect(converted(xyz, "a.pcd", { origin })).rejects.toThrow(refusal("bad-argument", /three finite numbers/));
  });

  test("a coordinate that is an array is refused", async () => {
    const columns = { ...xyz, z: { values: floats(3, 4), count: 2 } };
    await expect(converted(columns, "a.pcd", { origin: [1, 1, 1] })).rejects.toThrow(
      refusal("field-mismatch", /`origin` is for x, y and z/),
    );
  });
});

test.each([
  [["red", "green", "blue"], [0.123, 0.5, 1], "0.123 0.5 1"],
  [["red", "green", "blue"], [51, 0, 255], "0.2 0 1"],
  [["r", "g", "b"], [0.2, 0, 1], "0.2 0 1"],
])("the float channels %j of %j go to xyzrgb as %s", async (names, values, shown) => {
  const channels = Object.fromEntries(names.map((name, i) => [name, floats(values[i])]));
  expect(text((await converted({ ...xyz, ...channels }, "a.xyzrgb")).bytes)).toBe(`1 2 3 ${shown}\n`);
});

test.each([
  ["scalar_Intensity", true],
  ["reflectivity", false],
])("whether %s is also given to PCD as intensity: %s", async (name, isCopied) => {
  const { fields } = await readCloud((await converted({ ...xyz, [name]: floats(7) }, "a.pcd")).bytes);
  expect(fields.some((field) => field.name === "intensity")).toBe(isCopied);
});

test("a cloud of one field is edited", async () => {
  const edit = () => fromColumns({ v: floats(2, 3) });
  const { bytes } = await converted({ v: floats(1, 2, 3) }, "a.pcd", { edit });
  expect(valuesOf(await readCloud(bytes))).toEqual({ v: [2, 3] });
});

test("a recording's result counts the points of the clouds that were edited", async () => {
  const input = bagOfClouds([cloudOf([1, 2]), cloudOf([3])]);
  expect(await convert(input, memorySink("a.bag"), { fields: ["x"] })).toMatchObject({ messages: 2, points: 3 });
});

test("a dry run reports topics that a renaming joins, as the run does", async () => {
  const [input, rename] = [await bagOfNotes("/a", "/b"), { "/a": "/b" }];
  const { losses } = await convert(input, memorySink("b.bag"), { rename });
  expect(losses).toMatchObject([{ kind: "topic" }]);
  expect((await convert(input, memorySink("b.bag"), { rename, dryRun: true })).losses).toEqual(losses);
});

test("a topic without a selected message gets no table", async () => {
  const names = [];
  const writeFile = (name, write) => names.push(name) && write(memorySink(name));
  await convert(await bagOfNotes("/a", "/a", "/b"), { writeFile }, { to: "csv", shard: { index: 0, count: 2 } });
  await convert(await bagOfNotes("/a", "/a", "/b"), { writeFile }, { to: "csv", shard: { index: 1, count: 2 } });
  expect(names.sort()).toEqual(["a_000000.csv", "a_000001.csv", "b_000000.csv"]);
});

test("a latched message replaces only those of its own channel", async () => {
  const [subjects, first, second] = [new Subjects(), {}, {}];
  const of = (channel) => subjects.of({ channel, topic: "/map" });
  const [a, b, again] = [await of(first), await of(second), await of(first)];
  expect([a === again, a === b]).toEqual([true, false]);
});

test.each(Object.keys(TASKS))("a worker finds the task %s under its own name", async (name) => {
  expect((await TASKS[name]()).name).toBe(name);
});

test("a table's result counts its messages", async () => {
  expect(await convert(await bagOfNotes("/a", "/a"), memorySink("a.csv"))).toMatchObject({ files: 1, messages: 2 });
});
