import { describe, expect, test } from "vitest";
import { runProgram } from "../../conformance/runner/run.js";
import { mediumOf } from "../../conformance/vectors/medium.js";
import {
  decodePcd,
  decodePly,
  decodePointCloud2,
  encodePcd,
  encodePly,
  encodePointCloud2,
  retypeFields,
  selectFields,
} from "../../index.js";
import { toRosNames } from "../../src/codec/naming.js";
import { pack } from "../../src/kernels/repack.js";
import { text } from "../support/clouds.js";
import { refusal } from "../support/tools.js";

const [pcd, ply] = await Promise.all(["pcd", "ply"].map(mediumOf));
const run = (program, options) => runProgram(program, { from: pcd, to: pcd, seed: 1, runs: 15, ...options });
const blames = ({ failures }) => failures.map(({ verdict, features }) => `${verdict}: ${features.join(" + ")}`);

/** A program that refuses what we refuse, and passes the rest through `write`. */
const tool =
  (write, decode = decodePcd) =>
  (input) => {
    try {
      decode(input);
    } catch (error) {
      return { kind: "refused", detail: error.message };
    }
    const result = write(decode(input), input);
    return result.kind ? result : { kind: "output", bytes: result };
  };
const retyping = (from, to) => (cloud) => {
  const fields = cloud.fields.filter(({ name, datatype }) => datatype === from && !name.startsWith("rgb"));
  return retypeFields(cloud, Object.fromEntries(fields.map(({ name }) => [name, to])));
};
const xyzOnly = tool((cloud) => encodePcd(selectFields(cloud, ["x", "y", "z"])));

describe("a fair judge accepts", () => {
  const flipColour = (field) =>
    /^rgba?$/.test(field.name) ? { ...field, datatype: field.datatype === 7 ? 6 : 7 } : field;
  test.each([
    ["text, which has one NaN", tool((cloud) => encodePcd(cloud, { encoding: "ascii" }))],
    ["colour declared the other way", tool((cloud) => encodePcd({ ...cloud, fields: cloud.fields.map(flipColour) }))],
    ["fields in another order", tool((cloud) => encodePcd(pack(cloud, cloud.fields.toReversed())))],
    ["wider floats", tool((cloud) => encodePcd(retyping(7, "float64")(cloud)))],
    ["wider integers", tool((cloud) => encodePcd(retyping(3, "int64")(cloud)))],
    ["PCD to PLY", tool((cloud) => encodePly(cloud)), { to: ply }],
    ["PLY to PCD", tool((cloud) => encodePcd(toRosNames(cloud)), decodePly), { from: ply }],
  ])("%s", async (_, program, options) => {
    const report = await run(program, options);
    expect(report.failures).toEqual([]);
    expect(report.totals.right).toBeGreaterThan(100);
  });

  test("no file that it hands out has a note", async () => {
    const inputs = [];
    const record = (bytes) => inputs.push(text(bytes)) && { kind: "output", bytes };
    for (const format of [pcd, ply]) await run(record, { from: format, to: format });
    expect(inputs.length).toBeGreaterThan(200);
    expect(inputs.filter((input) => input.includes("pointfield"))).toEqual([]);
  });
});

describe("a failure is put down to what it needs", () => {
  test("rounding float64, shrunk to one point", async () => {
    const narrow = (cloud) => {
      const copy = pack({ ...cloud, data: cloud.data.slice() });
      const view = new DataView(copy.data.buffer, copy.data.byteOffset);
      for (const { offset } of copy.fields.filter(({ datatype }) => datatype === 8)) {
        for (let at = offset; at < copy.data.length; at += copy.pointStep) {
          view.setFloat64(at, Math.fround(view.getFloat64(at, true)), true);
        }
      }
      return encodePcd(copy);
    };
    const report = await run(tool(narrow), { without: ["subnormal", "nan-payload"] });
    expect(blames(report)).toEqual(["wrong: float64"]);
    expect(decodePcd(report.failures[0].input).width).toBe(1);
    expect(report.features.filter((row) => row.wrong > 0).map((row) => row.feature)).toEqual(["float64"]);
  });

  test("each verdict has its own cause", async () => {
    const picky = (cloud, input) => {
      if (cloud.fields.some((field) => field.count > 1)) return { kind: "crashed", detail: "" };
      if (cloud.viewpoint) return { kind: "timed-out", detail: "" };
      if (cloud.fields.some((field) => field.datatype === 1) && text(input).includes("DATA ascii")) {
        return { kind: "refused", detail: "" };
      }
      return encodePcd({ ...cloud, width: cloud.width * cloud.height, height: 1, rowStep: cloud.data.length });
    };
    expect(blames(await run(tool(picky), { runs: 40 })).sort()).toEqual([
      "crashed: array",
      "refused: ascii + int8",
      "timed-out: viewpoint",
      "wrong: organized",
    ]);
  });

  test("dropping fields is not put down to their types", async () => {
    expect(blames(await run(xyzOnly)).sort()).toEqual(["wrong: colour", "wrong: extra-fields", "wrong: normals"]);
  });

  test("hiding damage", async () => {
    const honest = tool((cloud) => encodePcd(cloud));
    let last = null;
    const hiding = (input) => {
      if (honest(input).kind === "output") last = honest(input);
      return last;
    };
    expect(blames(await run(hiding))).toEqual(["wrong: damaged"]);
  });

  test("an encoding whose plainest file fails is given up", async () => {
    const refuse = { kind: "refused", detail: "" };
    const report = await run(tool((cloud, input) => (text(input).includes("compressed") ? refuse : encodePcd(cloud))));
    expect([blames(report), report.abandoned]).toEqual([["refused: binary_compressed"], ["binary_compressed"]]);
  });
});

test("claims narrow the cases", async () => {
  expect(blames(await run(xyzOnly, { without: ["extra-fields", "colour", "normals"] }))).toEqual([]);
  const { features } = await run(xyzOnly, { features: ["ascii", "nan"], without: ["extra-fields"] });
  expect(features.map((row) => row.feature)).toEqual(["ascii", "float32", "nan"]);
  await expect(run(xyzOnly, { without: ["color"] })).rejects.toThrow(refusal("bad-argument", /"color".*colour/));
});

describe("a PointCloud2", async () => {
  const cdr = await mediumOf("cdr");
  const wire = { wire: "cdr" };
  const decoding = (write) => tool(write, (input) => decodePointCloud2(input, wire));
  const changing = (change) => decoding((cloud) => encodePointCloud2({ ...cloud, ...change(cloud) }, wire));

  test("may be handed back as PCD, without its stamp and frame", async () => {
    const report = await run(
      decoding((cloud) => encodePcd({ ...cloud, stamp: undefined, frameId: undefined })),
      { from: cdr },
    );
    expect(report.failures).toEqual([]);
    expect(report.features.map((row) => row.feature)).toEqual(
      expect.arrayContaining(["gaps", "stamp", "cdr_big_endian"]),
    );
  });

  test.each([
    ["big-endian", () => ({ isBigEndian: false })],
    ["stamp", ({ stamp }) => ({ stamp: stamp - (stamp % 1000n) })],
    [
      "organized + row-padding",
      ({ width, pointStep, height, data }) => ({
        rowStep: width * pointStep,
        data: data.subarray(0, height * width * pointStep),
      }),
    ],
  ])("that is misread is put down to %s", async (feature, change) => {
    expect(blames(await run(changing(change), { from: cdr, to: cdr }))).toEqual([`wrong: ${feature}`]);
  });
});
