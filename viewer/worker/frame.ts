import { type Cloud, type CloudHeader, column, type Field, PointfieldError } from "../../index.js";
import { colourPoints, colourSources, defaultColourField } from "../../src/picture/colouring.js";
import { guessUp } from "../../src/picture/upright.js";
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

function geometryOf(header: CloudHeader, axes: Float64Array[], indices: Uint32Array): Geometry {
  const positions = new Float32Array(3 * indices.length);
  const centre: Triple = [0, 0, 0];
  const extent: Triple = [0, 0, 0];
  if (indices.length === 0) return { positions, centre, extent, up: "z" };
  const length = Math.min(SAMPLES, indices.length);
  const sampled = Array.from({ length }, (_, i) => indices[Math.floor((i * indices.length) / length)]);
  for (const [axis, values] of axes.entries()) {
    const sorted = Float64Array.from(sampled, (i) => values[i]).sort();
    const strays = Math.floor(STRAYS * length);
    const [low, high] = [sorted[strays], sorted[length - 1 - strays]];
    const middle = low / 2 + high / 2;
    [centre[axis], extent[axis]] = [middle, high - middle];
    for (let i = 0; i < indices.length; i++) positions[3 * i + axis] = values[indices[i]] - middle;
  }
  const xyz = Float64Array.from(sampled.flatMap((i) => axes.map((values) => values[i])));
  return { positions, centre, extent, up: guessUp(header, xyz) };
}

/** The colours of `wanted`, or else of the first default that tells the points apart. */
function colouringOf(cloud: Cloud, wanted: string | undefined): { colourField?: string; colours: Uint8Array } {
  const defaults = [defaultColourField(cloud.fields), ...colourSources(cloud.fields).map(({ name }) => name)];
  for (const colourField of wanted === undefined ? defaults : []) {
    const colours = colourPoints(cloud, colourField);
    if (colours.some((value, i) => value !== colours[i % 3])) return { colourField, colours };
  }
  const colourField = wanted ?? defaults[0];
  return { colourField, colours: colourPoints(cloud, colourField) };
}

function drawingOf(
  header: CloudHeader,
  cloud: Cloud,
  wanted: string | undefined,
): Geometry & Pick<Frame, "colours" | "colourField"> {
  const [x, y, z] = ["x", "y", "z"].map((name) => column(cloud, name, "float64"));
  const { colourField, colours: all } = colouringOf(cloud, wanted);
  const colours = new Uint8Array(3 * cloud.width);
  const indices = new Uint32Array(cloud.width);
  let count = 0;
  for (let i = 0; i < cloud.width; i++) {
    if (!(Number.isFinite(x[i]) && Number.isFinite(y[i]) && Number.isFinite(z[i]))) continue;
    for (let channel = 0; channel < 3; channel++) colours[3 * count + channel] = all[3 * i + channel];
    indices[count++] = i;
  }
  const geometry = geometryOf(header, [x, y, z], indices.subarray(0, count));
  return { ...geometry, colourField, colours: colours.subarray(0, 3 * count) };
}

/** What the page shows of a cloud. One with no coordinates still has its table of fields. */
export function frameOf({ cloud, ...facts }: Thinned, wanted: string | undefined): Frame {
  const { fields } = facts.header;
  const colourChoices = [...new Set([...fields.map(({ name }) => name), defaultColourField(fields) ?? []].flat())];
  const described = { ...facts, kept: cloud.width, colourChoices, ranges: fields.map((f) => rangeOf(cloud, f)) };
  try {
    const drawing = drawingOf(
      facts.header,
      cloud,
      colourChoices.find((name) => name === wanted),
    );
    return { ...described, ...drawing };
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    const nothing = { ...geometryOf(cloud, [], new Uint32Array(0)), colours: new Uint8Array(0) };
    return { ...described, ...nothing, colourField: undefined, problem: error.message };
  }
}
