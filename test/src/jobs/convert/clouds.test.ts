import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  column,
  convert,
  decodePcd,
  decodePly,
  encodePcd,
  fromColumns,
  memorySink,
  readCloud,
  writeCloud,
} from "../../../../node.js";
import { bagOfClouds, cloudOf } from "../../../support/bags.js";
import { refusal, scratch } from "../../../support/tools.js";

const names = (cloud) => cloud.fields.map((field) => field.name);
const kinds = (losses) => losses.map((loss) => loss.kind);

async function converted(input, name, options) {
  const sink = memorySink(name);
  const result = await convert(input, sink, options);
  return { ...result, bytes: sink.bytes(), cloud: await readCloud(sink.bytes()) };
}

const MESH = Buffer.from(`ply
format ascii 1.0
element vertex 3
property float x
property float y
property float z
property float nx
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
end_header
0 0 0 1 1 2 3
1 0 0 0 255 0 0
nan 1 0 0 0 0 255
3 0 1 2
`);

describe("names", () => {
  test("PLY's colours and normals become ROS's, and the faces are reported", async () => {
    const { cloud, losses } = await converted(MESH, "a.pcd");
    expect(names(cloud)).toEqual(["x", "y", "z", "normal_x", "rgb"]);
    expect([...column(cloud, "rgb")]).toEqual([0x010203, 0xff0000, 0x0000ff]);
    expect(losses).toEqual([{ kind: "extra", message: 'pcd has no place for the element "face" (1 row)' }]);
  });

  test("PLY-like names in a PCD file come back from PLY as they were", async () => {
    const byte = Uint8Array.of(1);
    const cloud = fromColumns({ nx: Float32Array.of(1), red: byte, green: byte, blue: byte });
    const asPly = await converted(encodePcd(cloud), "a.ply");
    expect((await converted(asPly.bytes, "a.pcd")).cloud).toEqual(cloud);
  });

  test("fields are chosen by the input's names or the output's", async () => {
    for (const fields of [
      ["rgb", "x"],
      ["red", "green", "blue", "x"],
    ]) {
      expect(names((await converted(MESH, "a.pcd", { fields })).cloud)).toEqual(["rgb", "x"]);
    }
    await expect(converted(MESH, "a.pcd", { fields: ["w"] })).rejects.toThrow(
      refusal("field-mismatch", /"w".*x, y, z/),
    );
  });
});

describe("edits", () => {
  test.each(["a.pcd", "a.ply"])("dropNan puts the final count into the header of %s", async (name) => {
    const xs = Array.from({ length: 200_000 }, (_, i) => (i % 4 === 0 ? Number.NaN : i));
    const { cloud, points } = await converted(encodePcd(cloudOf(xs, { height: 2 })), name, { dropNan: true });
    expect([points, cloud.width, cloud.height, cloud.isDense]).toEqual([150_000, 150_000, 1, true]);
    expect(column(cloud, "x").join()).toBe(xs.filter(Number.isFinite).join());
  });

  test("dropNan gives up a mesh's faces, and says so", async () => {
    const { bytes, losses } = await converted(MESH, "a.ply", { dropNan: true, encoding: "ascii" });
    expect(Buffer.from(bytes).toString()).not.toContain("face");
    expect(decodePly(bytes).width).toBe(2);
    expect(kinds(losses)).toEqual(["extra"]);
  });

  test("float32 narrows only coordinates, and reports by how much", async () => {
    const input = encodePcd(fromColumns({ x: Float64Array.of(4_320_978.61, 1), time: Float64Array.of(0.1, 0.2) }));
    const { cloud, losses } = await converted(input, "a.pcd", { float32: true });
    expect(column(cloud, "x")).toEqual(Float32Array.of(4_320_978.5, 1));
    expect(column(cloud, "time")).toEqual(Float64Array.of(0.1, 0.2));
    expect(losses).toEqual([{ kind: "precision", field: "x", message: expect.stringContaining("up to 0.11") }]);
    await expect(converted(input, "a.pcd", { float32: true, strict: true })).rejects.toThrow(refusal("lossy", /0\.11/));
  });
});

describe("from a recording", () => {
  const clouds = [[], [1, 2], [3], [4, 5]].map((xs, i) => cloudOf(xs, { stamp: BigInt(i), frameId: "lidar" }));
  const bag = bagOfClouds(clouds, "/../a b");

  test("one message keeps its stamp and frame", async () => {
    const { cloud, losses } = await converted(bag, "a.ply", { index: 2 });
    expect([cloud, losses]).toEqual([clouds[2], []]);
    await expect(converted(bag, "a.ply")).rejects.toThrow(refusal("bad-argument", /`index` from 0 to 3.*`merge`/));
  });

  test("merge joins all, and reports the stamps", async () => {
    const { cloud, losses } = await converted(bag, "a.pcd", { merge: true, encoding: "binary_compressed" });
    expect([...column(cloud, "x")]).toEqual([1, 2, 3, 4, 5]);
    expect(kinds(losses)).toEqual(["stamp"]);
  });

  test("merge takes fields in any order, and refuses other fields", async () => {
    const [a, b] = [Float32Array.of(1), Float32Array.of(2)];
    const files = [{ x: a, y: b }, { y: a, x: b }, { x: a }].map((columns) => encodePcd(fromColumns(columns)));
    expect([...column((await converted(files.slice(0, 2), "a.pcd", { merge: true })).cloud, "x")]).toEqual([1, 2]);
    await expect(converted(files, "a.pcd", { merge: true })).rejects.toThrow(
      refusal("field-mismatch", /input 3 has x/),
    );
    expect((await converted(files, "a.pcd", { merge: true, fields: ["x"] })).points).toBe(3);
  });

  test("a folder gets a file for each message, in order, whatever the topic is called", async () => {
    const path = scratch();
    expect(await convert(bag, path("out/"))).toEqual({ losses: [], files: 4, messages: 0, points: 5 });
    expect(readdirSync(path())).toEqual(["out"]);
    const files = readdirSync(path("out")).sort();
    expect(files.map((file) => decodePcd(readFileSync(path(`out/${file}`))))).toEqual(clouds);
  });
});

describe("files", () => {
  test("a refusal or an abort leaves the older file, and nothing else", async () => {
    const path = scratch();
    writeFileSync(path("a.pcd"), "older");
    const input = encodePcd(cloudOf(Array(200_000).fill(1)), { encoding: "ascii" });
    await expect(convert(input.subarray(0, -9), path("a.pcd"))).rejects.toThrow(refusal("truncated", /line 200011/));
    await expect(convert(MESH, path("a.pcd"), { strict: true })).rejects.toThrow(refusal("lossy", /face/));
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(convert(input, path("a.pcd"), options)).rejects.toThrow(refusal("aborted", /stopped/));
    expect(readdirSync(path())).toEqual(["a.pcd"]);
    expect(readFileSync(path("a.pcd"), "utf8")).toBe("older");
  });

  test("a text that may have been cut inside its last value is read with a warning", async () => {
    const warnings = [];
    const cut = encodePcd(fromColumns({ x: Float32Array.of(1.25) }), { encoding: "ascii" }).subarray(0, -2);
    const { cloud } = await converted(cut, "a.pcd", { onWarning: (warning) => warnings.push(warning.code) });
    expect([column(cloud, "x"), warnings]).toEqual([Float32Array.of(1.2), ["truncated"]]);
  });

  test("a file can be converted onto itself, and through a link", async () => {
    const path = scratch();
    await writeCloud(path("a.pcd"), cloudOf([1, 2]));
    symlinkSync("a.pcd", path("link.pcd"));
    await convert(path("a.pcd"), path("link.pcd"), { encoding: "ascii" });
    expect(lstatSync(path("link.pcd")).isSymbolicLink()).toBe(true);
    expect(readFileSync(path("a.pcd"), "utf8")).toContain("DATA ascii\n1 2 -1 0\n2 3 -2 1\n");
  });

  test("inputs of one name get files of their own", async () => {
    const path = scratch();
    await writeCloud(path("a.pcd"), cloudOf([1]));
    await writeCloud(path("a.ply"), cloudOf([2]));
    await convert([path("a.pcd"), path("a.ply")], path("out/"), { to: "ply" });
    expect(readdirSync(path("out")).sort()).toEqual(["a.ply", "a_2.ply"]);
  });

  test("a large file passes through in small pieces, with progress", async () => {
    const input = encodePcd(cloudOf(Array(500_000).fill(1)));
    const [sizes, progress] = [[], []];
    const source = { size: input.length, read: (at, length) => sizes.push(length) && input.subarray(at, at + length) };
    await convert(
      source,
      { name: "a.ply", write: (bytes) => void sizes.push(bytes.length) },
      { onProgress: (p) => progress.push(p) },
    );
    expect(Math.max(...sizes)).toBeLessThan(input.length / 3);
    expect(progress.length).toBeGreaterThan(3);
    expect(progress.at(-1)).toEqual({ done: input.length, total: input.length });
  });
});
