import type { Cloud, LocalOrigin } from "../../cloud.js";
import { expected } from "../../codec/option-parsers.js";
import { readColumn, writeColumn } from "../../columns.js";
import { fail } from "../../errors.js";
import { coordinateFields, listFields } from "../../field.js";
import { type CloudStream, extentsIn } from "../../io/cloud/stream.js";
import { widenCoordinates } from "../../transform.js";

const NONE: LocalOrigin = [0, 0, 0];

function isOrigin(value: unknown): value is LocalOrigin | "auto" {
  return value === "auto" || (Array.isArray(value) && value.length === 3 && value.every(Number.isFinite));
}

/** Parses `X:Y:Z` or `auto`. */
export function parseOrigin(text: string): LocalOrigin | "auto" {
  const origin = text === "auto" ? text : text.split(":").map((part) => Number(part.trim() || Number.NaN));
  return isOrigin(origin) ? origin : expected("X:Y:Z, as in 612000:5412000:0, or auto");
}

/** Refuses an `origin` that is none. */
export function checkOrigin(origin: unknown): void {
  if (!isOrigin(origin))
    fail("bad-argument", '`origin` is three finite numbers, as in [612000, 5412000, 0], or "auto"');
}

/**
 * The whole numbers nearest the middle of a cloud, or undefined if it has no points. An axis stays at 0 unless every
 * point comes nearer to zero, since only then is the shift exact.
 */
export async function chooseOrigin(stream: CloudStream): Promise<LocalOrigin | undefined> {
  const { fields, localOrigin = NONE } = stream.header;
  const extents = await extentsIn(
    stream,
    coordinateFields(fields).map((axis) => [axis]),
  );
  if (extents.length < 3 || extents.some(([least, greatest]) => least > greatest)) return undefined;
  const [x, y, z] = extents.map((extent, axis) => {
    const ends = extent.map((end) => end + localOrigin[axis]);
    const middle = Math.round(ends[0] / 2 + ends[1] / 2);
    return middle !== 0 && ends.every((end) => end / middle >= 0.5) ? middle : 0;
  });
  return [x, y, z];
}

/** The cloud in float64 coordinates that count from `origin`, whichever they counted from before. */
export function shiftTo(origin: LocalOrigin, cloud: Cloud): Cloud {
  const axes = coordinateFields(cloud.fields);
  if (axes.length < 3 || axes.some(({ count }) => count > 1)) {
    fail("field-mismatch", `\`origin\` is for x, y and z, but ${listFields(cloud.fields)}`);
  }
  const { localOrigin: before = NONE, ...shifted } = widenCoordinates(cloud);
  const [x, y, z] = origin.map((value, axis) => before[axis] - value);
  for (const [axis, field] of coordinateFields(shifted.fields).entries()) {
    const step = [x, y, z][axis];
    if (step === 0) continue;
    const values = readColumn(shifted, field) as Float64Array;
    for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) values[i] += step;
    writeColumn(shifted, field, values);
  }
  const { viewpoint } = cloud;
  if (viewpoint && (x || y || z)) {
    const { position: at } = viewpoint;
    shifted.viewpoint = { ...viewpoint, position: { x: at.x + x, y: at.y + y, z: at.z + z } };
  }
  return origin.some((value) => value !== 0) ? { ...shifted, localOrigin: origin } : shifted;
}
