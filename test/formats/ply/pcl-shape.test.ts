import { expect, test } from "vitest";
import { decodePly, encodePly, readCloud } from "../../../index.js";
import { bytes } from "../../support/clouds.js";

const ply = (lines, ...data) => bytes(`ply|format ${lines}|`.replaceAll("|", "\n"), ...data);
const PCL = "1.0|comment PCL generated";
const VERTEX = "element vertex 6|property uchar x|element face 0";
const CAMERA = "element camera 1|property float focal|property int viewportx|property int viewporty|property float k1";
const ROWS = "end_header|1|2|3|4|5|6";
const points = [1, 2, 3, 4, 5, 6];
const bigEndian = (...values) => values.flatMap((value) => [0, 0, 0, value]);
const shapeOf = ({ width, height }) => [width, height];

test.each([
  ["an ASCII camera", ply(`ascii ${PCL}|${VERTEX}|${CAMERA}|${ROWS}|0.5 3 2 0`)],
  ["a camera", ply(`binary_little_endian ${PCL}|${VERTEX}|${CAMERA}|end_header`, points, Int32Array.of(0, 3, 2, 0))],
  [
    "a big-endian camera",
    ply(`binary_big_endian ${PCL}|${VERTEX}|${CAMERA}|end_header`, points, bigEndian(0, 3, 2, 0)),
  ],
  ["obj_info", ply(`ascii ${PCL}|obj_info num_cols 3|obj_info num_rows 2|${VERTEX}|${ROWS}`)],
])("PCL's organized shape is read from %s", async (_, file) => {
  for (const cloud of [
    decodePly(file),
    await readCloud(file, { batchBytes: 1 }),
    decodePly(encodePly(decodePly(file))),
  ]) {
    expect(shapeOf(cloud)).toEqual([3, 2]);
    expect([...cloud.data]).toEqual(points);
  }
});

test.each([
  ["a viewport of another size", ply(`ascii ${PCL}|${VERTEX}|${CAMERA}|${ROWS}|0 640 480 0`)],
  ["a negative viewport", ply(`ascii ${PCL}|${VERTEX}|${CAMERA}|${ROWS}|0 -3 -2 0`)],
  ["another program's camera", ply(`ascii 1.0|${VERTEX}|${CAMERA}|${ROWS}|0 3 2 0`)],
  ["a grid with points left out", ply(`ascii ${PCL}|obj_info num_cols 3|obj_info num_rows 3|${VERTEX}|${ROWS}`)],
])("%s gives no shape", (_, file) => {
  expect(shapeOf(decodePly(file))).toEqual([6, 1]);
});
