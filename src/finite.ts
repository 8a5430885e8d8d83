import { type Cloud, pointBytes, pointCount, rowOf, withoutPointExtras } from "./cloud.js";
import { readColumn } from "./columns.js";
import { isFloat } from "./datatype.js";
import { coordinateFields, type Field, valueType } from "./field.js";
import { gatherPoints } from "./kernels/repack.js";
import { validateCloud } from "./validate.js";

/** The fields that decide whether a point is valid: its coordinates or, where it has none, all of its floats. */
export function validityFields(fields: readonly Field[]): Field[] {
  const coordinates = coordinateFields(fields);
  return (coordinates.length > 0 ? coordinates : fields).filter((field) => isFloat(valueType(field)));
}

// A flag for each point, or nothing where all are finite.
function flagNonFinite(cloud: Cloud): Uint8Array | undefined {
  let flags: Uint8Array | undefined;
  for (const field of validityFields(cloud.fields)) {
    const values = readColumn(cloud, field);
    for (let i = 0; i < values.length; i++) {
      if (Number.isFinite(values[i])) continue;
      flags ??= new Uint8Array(pointCount(cloud));
      flags[Math.floor(i / field.count)] = 1;
    }
  }
  return flags;
}

/** Whether every point has finite coordinates, whatever `isDense` claims. Without coordinates, all floats count. */
export function computeIsDense(cloud: Cloud): boolean {
  validateCloud(cloud);
  return flagNonFinite(cloud) === undefined;
}

/** An unorganized copy without the points that have a NaN or infinite coordinate. */
export function dropNonFinite(cloud: Cloud): Cloud {
  validateCloud(cloud);
  const flags = flagNonFinite(cloud);
  if (!flags)
    return { ...rowOf(withoutPointExtras(cloud), pointCount(cloud), new Uint8Array(pointBytes(cloud))), isDense: true };
  const indices = new Uint32Array(pointCount(cloud));
  let kept = 0;
  for (let i = 0; i < indices.length; i++) if (!flags[i]) indices[kept++] = i;
  return { ...rowOf(withoutPointExtras(cloud), kept, gatherPoints(cloud, indices.subarray(0, kept))), isDense: true };
}
