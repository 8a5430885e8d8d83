import { dataViewOf } from "../bytes/allocate.js";
import type { Cloud } from "../cloud.js";
import { Datatype } from "../datatype.js";
import type { Field } from "../field.js";
import { normalFields } from "../meanings.js";

/** Scales the normals of a cloud that is ours to change back to length 1. Zero and NaN normals stay. */
export function restoreUnitNormals(cloud: Cloud): void {
  for (const normal of normalFields(cloud.fields)) normalize(cloud, normal);
}

function normalize({ data, width, height, pointStep, rowStep, isBigEndian }: Cloud, normal: readonly Field[]): void {
  const view = dataViewOf(data);
  const read = (at: number, { offset, datatype }: Field): number =>
    datatype === Datatype.FLOAT64
      ? view.getFloat64(at + offset, !isBigEndian)
      : view.getFloat32(at + offset, !isBigEndian);
  for (let row = 0; row < height; row++) {
    for (let i = 0, at = row * rowStep; i < width; i++, at += pointStep) {
      const length = Math.sqrt(read(at, normal[0]) ** 2 + read(at, normal[1]) ** 2 + read(at, normal[2]) ** 2);
      // One that is as near to 1 as float32 gets keeps its bits.
      if (!(length > 0 && length < Infinity) || Math.abs(length - 1) < 2e-7) continue;
      for (const field of normal) {
        const value = read(at, field) / length;
        if (field.datatype === Datatype.FLOAT64) view.setFloat64(at + field.offset, value, !isBigEndian);
        else view.setFloat32(at + field.offset, value, !isBigEndian);
      }
    }
  }
}
