import { type Cloud, column, type Field, PointfieldError } from "../../index.js";
import { colourPoints, defaultColourField } from "../../src/picture/colouring.js";
import type { Frame, Geometry, Triple } from "../protocol.js";
import type { Thinned } from "./thin.js";

const SAMPLES = 4096;
/** The share of points, at each end of an axis, that may lie outside the first view. */
const STRAYS = 0.02;

function rangeOf(cloud: Cloud, { name }: Field): Frame["ranges"][number] {
  if (name === "rgb" || name === "rgba") return undefined;
  const values = column(cloud, name, "float64");
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  return min <= max ? [min, max] : undefined;
}

function geometryOf(axes: Float64Array[], indices: Uint32Array): Geometry {
  const positions = new Float32Array(3 * indices.length);
  const centre: Triple = [0, 0, 0];
  const extent: Triple = [0, 0, 0];
  if (indices.length === 0) return { positions, centre, extent };
  const length = Math.min(SAMPLES, indices.length);
  for (const [axis, values] of axes.entries()) {
    const sample = Float64Array.from({ length }, (_, i) => values[indices[Math.floor((i * indices.length) / length)]]);
    sample.sort();
    const strays = Math.floor(STRAYS * length);
    const [low, high] = [sample[strays], sample[length - 1 - strays]];
    const middle = low / 2 + high / 2;
    [centre[axis], extent[axis]] = [middle, high - middle];
    for (let i = 0; i < indices.length; i++) positions[3 * i + axis] = values[indices[i]] - middle;
  }
  return { positions, centre, extent };
}

function drawingOf(cloud: Cloud, colourField: string | undefined): Geometry & Pick<Frame, "colours"> {
  const [x, y, z] = ["x", "y", "z"].map((name) => column(cloud, name, "float64"));
  const all = colourPoints(cloud, colourField);
  const colours = new Uint8Array(3 * cloud.width);
  const indices = new Uint32Array(cloud.width);
  let count = 0;
  for (let i = 0; i < cloud.width; i++) {
    if (!(Number.isFinite(x[i]) && Number.isFinite(y[i]) && Number.isFinite(z[i]))) continue;
    for (let channel = 0; channel < 3; channel++) colours[3 * count + channel] = all[3 * i + channel];
    indices[count++] = i;
  }
  return { ...geometryOf([x, y, z], indices.subarray(0, count)), colours: colours.subarray(0, 3 * count) };
}

/** What the page shows of a cloud. One with no coordinates still has its table of fields. */
export function frameOf({ cloud, ...facts }: Thinned, wanted: string | undefined): Frame {
  const colourField = cloud.fields.some(({ name }) => name === wanted) ? wanted : defaultColourField(cloud.fields);
  const ranges = facts.header.fields.map((field) => rangeOf(cloud, field));
  const described = { ...facts, kept: cloud.width, colourField, ranges };
  try {
    return { ...described, ...drawingOf(cloud, colourField) };
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    return { ...described, ...geometryOf([], new Uint32Array(0)), colours: new Uint8Array(0), problem: error.message };
  }
}
