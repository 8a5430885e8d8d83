import type { Cloud } from "../../cloud.js";
import { readColumn } from "../../columns.js";
import { Datatype } from "../../datatype.js";
import { fail, quote } from "../../errors.js";
import { describeType, type Field, requireField, valueType } from "../../field.js";
import { requireCoordinates, type Vector3 } from "../positions.js";
import { choose, type SelectOptions } from "./choose.js";

/** The least and greatest value to keep. Either may be infinite; a `bigint` is compared exactly. */
export type ValueRange = readonly [min: number | bigint, max: number | bigint];

/** The points whose `field` lies in a range, ends included. A NaN value is neither inside nor outside. */
export function selectRange(cloud: Cloud, field: string, range: ValueRange, options: SelectOptions = {}): Cloud {
  const { invert = false } = options;
  requireCoordinates(cloud);
  const found = requireField(cloud.fields, field);
  if (found.count !== 1) {
    fail("field-mismatch", `a range needs one value a point, but field ${quote(field)} is ${describeType(found)}`);
  }
  const [min, max] = asStored(found, range);
  const values = readColumn(cloud, found);
  return choose(cloud, (_x, _y, _z, i) =>
    invert ? values[i] < min || values[i] > max : values[i] >= min && values[i] <= max,
  );
}

/** The points in a box along the axes, faces included. */
export function selectBox(cloud: Cloud, box: { min: Vector3; max: Vector3 }, options?: SelectOptions): Cloud {
  const [[x0, x1], [y0, y1], [z0, z1]] = requireCoordinates(cloud).map((field, axis) =>
    asStored(field, [box.min[axis], box.max[axis]]),
  );
  return choose(cloud, (x, y, z) => x >= x0 && x <= x1 && y >= y0 && y <= y1 && z >= z0 && z <= z1, options);
}

// A float32 that was written as 0.8 is a little more than 0.8, and still belongs to a range that ends there.
function asStored(field: Field, [min, max]: ValueRange): ValueRange {
  if (!(min <= max))
    fail("bad-argument", `the range of ${quote(field.name)} must ascend, not go from ${min} to ${max}`);
  return valueType(field) === Datatype.FLOAT32 ? [Math.fround(Number(min)), Math.fround(Number(max))] : [min, max];
}
