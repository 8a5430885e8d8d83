import { expect, test } from "vitest";
import { convert, decodePcd, decodePly, encodePcd, encodePly, fromColumns, memorySink } from "../../../index.js";
import { bytes, contentOf, text, valuesOf, warned } from "../../support/clouds.js";

// These texts are stored format version 1. Every later release must read them as this one does.

const cloud = {
  ...fromColumns(
    {
      normal_x: Float32Array.of(0.5, -1),
      rgb: { values: Uint32Array.of(0xff80_0001, 0x0001_0203), type: "float32" },
      t: BigUint64Array.of(2n ** 32n + 2n, 3n),
      h: { values: Int16Array.of(1, -2, 3, 4), count: 2 },
      "is ok": { values: Uint8Array.of(1, 0), type: "bool" },
    },
    {
      height: 2,
      stamp: 1_700_000_000_000_000_007n,
      frameId: "/base link",
      viewpoint: { position: { x: 1, y: 2, z: 3 }, orientation: { x: 0.6, y: 0, z: 0, w: 0.8 } },
      comments: ["plain é", "two\nlines", `\n${"a".repeat(200)}`],
    },
  ),
  isDense: true,
};

const sharedNotes = (mark) => `${mark} plain é
${mark} pointfield comment two%0Alines
${mark} pointfield comment %0A${"a".repeat(189)}
${mark} pointfield +${"a".repeat(11)}
${mark} pointfield stamp 1700000000.000000007
${mark} pointfield frame /base%20link
${mark} pointfield dense`;

const PCD = `# .PCD v0.7 - Point Cloud Data file format
${sharedNotes("#")}
# pointfield field rgb float32 1 rgb
# pointfield field is%20ok bool 1 is_ok
VERSION 0.7
FIELDS normal_x rgb t h is_ok
SIZE 4 4 8 2 1
TYPE F U U I U
COUNT 1 1 1 2 1
WIDTH 1
HEIGHT 2
VIEWPOINT 1 2 3 0.8 0.6 0 0
POINTS 2
DATA ascii
0.5 4286578689 4294967298 1 -2 1
-1 66051 3 3 4 0
`;

const PLY = `ply
format ascii 1.0
${sharedNotes("comment")}
comment pointfield shape 1 2
comment pointfield viewpoint 1 2 3 0.8 0.6 0 0
comment pointfield field normal_x float32 1 nx
comment pointfield field rgb float32 1 blue green red rgb_alpha
comment pointfield field t uint64 1 t_lo t_hi
comment pointfield field h int16 2 h_0 h_1
comment pointfield field is%20ok bool 1 is_ok
element vertex 2
property float nx
property uchar red
property uchar green
property uchar blue
property uchar rgb_alpha
property uint t_lo
property uint t_hi
property short h_0
property short h_1
property uchar is_ok
end_header
0.5 128 0 1 255 2 1 1 -2 1
-1 1 2 3 0 3 0 3 4 0
`;

test.each([
  ["PCD", PCD, encodePcd, decodePcd],
  ["PLY", PLY, encodePly, decodePly],
])("version 1 of the notes in %s", (_, golden, encode, decode) => {
  expect(text(encode(cloud, { encoding: "ascii" }))).toBe(golden);
  expect(contentOf(decode(bytes(golden)))).toEqual(contentOf(cloud));
});

const plyWith = (...comments) =>
  bytes(
    "ply\nformat ascii 1.0\n",
    ...comments.map((line) => `comment ${line}\n`),
    "element vertex 1\nproperty float nx\nend_header\n1\n",
  );

test("a literal name is not translated on leaving PLY", async () => {
  const sink = memorySink();
  await convert(plyWith("pointfield literal nx"), sink, { to: "pcd" });
  expect(valuesOf(decodePcd(sink.bytes()))).toEqual({ nx: [1] });
});

test('"" is the empty text, and the mark alone says nothing', () => {
  expect(contentOf(decodePly(plyWith('pointfield frame ""', "pointfield   ")))).toMatchObject({
    frameId: "",
    comments: [],
  });
});

test("a line with an unknown key stays a comment", () => {
  const comments = ["pointfield wrote this"];
  expect(decodePly(encodePly(decodePly(plyWith(...comments)))).comments).toEqual(comments);
});

test.each(["shape 2 2", "shape x", "stamp soon", "viewpoint 1", "field t uint64 1 t_lo t_hi", "field n int32 1 nx"])(
  "the stale or broken note %j is ignored with a warning",
  (note) => {
    const { cloud, warnings } = warned(decodePly, plyWith(`pointfield ${note}`));
    expect(contentOf(cloud)).toEqual(contentOf(decodePly(plyWith())));
    expect(warnings).toMatchObject([{ code: "ignored" }]);
  },
);

test("notes survive an editor that trims lines", () => {
  for (let length = 1; length < 12; length++) {
    const wide = fromColumns({ ["f".repeat(length)]: { values: new Uint8Array(150), count: 150 } });
    const trimmed = text(encodePly(wide, { encoding: "ascii" })).replace(/ +$/gm, "");
    expect(decodePly(bytes(trimmed)).fields).toEqual(wide.fields);
  }
});
