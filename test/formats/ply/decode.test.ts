import { expect, test } from "vitest";
import { convert, decodePcd, decodePly, encodePly, memorySink, readCloud } from "../../../index.js";
import { bytes, contentOf, text, valuesOf, warned } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";

/** A file whose lines are separated by `|`. */
const ply = (lines, ...data) => bytes(`ply|format ${lines}|`.replaceAll("|", "\n"), ...data);
const f32 = (...values) => Float32Array.of(...values);
const swapped = (...values) => bytes(f32(...values.reverse())).reverse();
const XY = "element vertex 2|property float x|property float y";
const FACE = "element face 1|property list uchar int vertex_index";
const LE = "binary_little_endian 1.0";
const ROWS = "end_header|1 2|3 4";
const points = f32(1, 2, 3, 4);

test.each([
  ["a CRLF header", bytes(text(ply(`${LE}|${XY}|end_header`)).replaceAll("\n", "\r\n"), points)],
  ["a bare CR header", bytes(text(ply(`${LE}|${XY}|end_header`)).replaceAll("\n", "\r"), points)],
  ["an LF header that ends in CRLF", ply(`${LE}|${XY}|end_header\r`, points)],
  ["a byte order mark", bytes("\ufeff", ply(`ascii 1.0|${XY}|${ROWS}`))],
  [
    "big-endian data and sized names",
    ply(`binary_big_endian 1.0|obj_info a b|${XY.replaceAll("float", "float32")}|end_header`, swapped(1, 2, 3, 4)),
  ],
  ["faces first", ply(`${LE}|${FACE}|${XY}|end_header`, [1], Int32Array.of(0), points)],
  [
    "a list between scalars",
    ply(
      `${LE}|element vertex 2|property float x|property list ushort uchar l|property float y|end_header`,
      f32(1),
      [0, 0],
      f32(2, 3),
      [1, 0, 9],
      f32(4),
    ),
  ],
  [
    "coloured faces counted by int",
    ply(
      `${LE}|${XY}|element face 1|property list int int i|property uchar red|end_header`,
      points,
      Int32Array.of(1, 0),
      [9],
    ),
  ],
  [
    "PCL's empty faces and camera",
    ply(`ascii 1.0|${XY}|element face 0|element camera 1|property float focal|${ROWS}|9`),
  ],
  ["awkward comments", ply(`${LE}|comment 点 end_header|comment|${XY}|comment element a 1|end_header`, points)],
  [
    "comments without the keyword",
    ply(`ascii 1.0|Created by a scanner|${XY}|# version 2|comment: list of points|${ROWS}`),
  ],
  [
    "loose white space",
    ply("ascii 1.0 |element vertex   0002 |property\tfloat x||property float y |end_header |", " 1  2 \n3\t4"),
  ],
  ["a line end after binary data", ply(`${LE}|${XY}|end_header`, points, "\r\n")],
])("reads %s", async (_, file) => {
  const { cloud, warnings } = warned(decodePly, file);
  expect(valuesOf(cloud)).toEqual({ x: [1, 3], y: [2, 4] });
  expect(warnings.map((warning) => warning.code)).toEqual(file.at(-1) === "4".charCodeAt(0) ? ["truncated"] : []);
  expect(await readCloud(file, { batchBytes: 1 })).toEqual(cloud);
});

test.each([
  ["double", "5412345.678", 5412345.678],
  ["float", "-1.#IND", Number.NaN],
  ["float", "1.#INF", Infinity],
  ["int8", "-128", -128],
  ["uchar", "255.000000", 255],
  ["uint64", "9007199254740993", 9007199254740993n],
])("reads the %s %s", (type, word, value) => {
  const file = ply(`ascii 1.0|element vertex 1|property ${type} a name|end_header|${word}`);
  expect(valuesOf(decodePly(file))).toEqual({ "a name": [value] });
});

test.each(["\n", "\r"])("binary data may start with a line feed after a header of %j", (end) => {
  const header = text(ply(`${LE}|element vertex 1|property uchar a|end_header`)).replaceAll("\n", end);
  expect(valuesOf(decodePly(bytes(header, "\n")))).toEqual({ a: [10] });
});

test("colours and normals keep their names on reading, and take ROS's in PCD", async () => {
  const file = ply(
    "ascii 1.0|element vertex 1|property float nx|property uchar red|property uchar green|property uchar blue|property uchar alpha|end_header|1 2 3 4 5",
  );
  expect(valuesOf(decodePly(file))).toEqual({ nx: [1], red: [2], green: [3], blue: [4], alpha: [5] });
  const sink = memorySink();
  await convert(file, sink, { to: "pcd" });
  expect(valuesOf(decodePcd(sink.bytes()))).toEqual({ normal_x: [1], rgba: [0x05020304] });
});

const MESH = ply(
  [
    "ascii 1.0|comment made é|comment  end_header|obj_info scanner 7",
    "element material 1|property double shine",
    "element vertex 2|property float x|property uchar red|property float normal_x|property list ushort short seen",
    "element face 2|property list uchar int vertex_indices|property list uint float texcoord|property char flag",
    "element edge 0|property int a|element nothing 0|end_header",
    "0.1|1.5 255 1 2 -1 300|2 0 0 0|3 0 1 1 2 0.25 1 -1|0 0 7",
  ].join("|"),
);

test.each(["ascii", "binary", "binary_big_endian"])(
  "PLY to %s PLY keeps elements, lists and comments",
  async (encoding) => {
    const file = encodePly(decodePly(MESH), { encoding, strict: true });
    expect(text(encodePly(decodePly(file), { encoding: "ascii" }))).toBe(text(MESH));
    for (const batchBytes of [1, 7, 1000]) {
      const sink = memorySink();
      await convert(file, sink, { to: "ply", encoding: "ascii", batchBytes, strict: true });
      expect(text(sink.bytes())).toBe(text(MESH));
    }
  },
);

test("big-endian lists are written as the format says", () => {
  const mesh = decodePly(ply("ascii 1.0|element vertex 0|element face 1|property list ushort int i|end_header|1 258"));
  expect([...encodePly(mesh, { encoding: "binary_big_endian" }).slice(-7)]).toEqual([10, 0, 1, 0, 0, 1, 2]);
});

test("leaving PLY reports each element and list that has rows", async () => {
  const sink = memorySink();
  const { losses } = await convert(MESH, sink, { to: "pcd" });
  expect(losses.map((loss) => /"(\w+)"/.exec(loss.message)[1])).toEqual(["material", "seen", "face"]);
  expect(contentOf(decodePcd(sink.bytes())).fields).toEqual(contentOf(decodePly(MESH)).fields);
});

test.each([
  ["truncated", /holds 1 of the 2 vertex rows/, ply(`${LE}|${XY}|end_header`, f32(1, 2, 3))],
  ["truncated", /holds 0 of the 1 face row/, ply(`${LE}|${XY}|${FACE}|end_header`, points, [200, 0])],
  ["truncated", /before the end_header line/, ply(`ascii 1.0|${XY}`)],
  ["bad-header", /line 1: expected "ply"/, bytes("solid\n")],
  ["bad-header", /line 2: the format must be/, ply(`binary 1.0|${XY}|${ROWS}`)],
  ["bad-header", /line 3: a property comes before any element/, ply("ascii 1.0|property float x")],
  ["bad-header", /line 3: an element takes/, ply("ascii 1.0|element vertex -1")],
  ["bad-header", /line 6: property "z" has the unknown type "real"/, ply(`${LE}|${XY}|property real z`)],
  ["bad-header", /line 6: expected element/, ply(`${LE}|${XY}|proprety float z|end_header`)],
  ["bad-header", /line 6: expected element/, ply(`${LE}|${XY}|property\u00a0float\u00a0z|end_header`)],
  ["bad-header", /line 6: expected element/, ply(`ascii 1.0|${XY}|1 2`)],
  [
    "bad-header",
    /1 for each of its 20 points/,
    ply(`${LE}|element vertex 20|property uchar red|end_header`, new Uint8Array(40).fill(1)),
  ],
  [
    "bad-data",
    /face row 0 at byte \d+ has a list of negative/,
    ply(`${LE}|${XY}|${FACE.replace("uchar", "char")}|end_header`, points, [255]),
  ],
  ["bad-data", /line 7 has only 1 values/, ply(`ascii 1.0|${XY}|end_header|1|3 4`)],
  ["bad-data", /line 9 holds more values/, ply(`ascii 1.0|${XY}|${ROWS}|5 6`)],
])("refuses as %s: %s", (code, message, file) => {
  expect(() => decodePly(file)).toThrow(refusal(code, message));
});
