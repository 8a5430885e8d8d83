import { allocate } from "../../../src/bytes/allocate.js";
import { type Cloud, headerOf, type Shape } from "../../../src/cloud.js";
import { Datatype } from "../../../src/datatype.js";
import { fail } from "../../../src/errors.js";
import { packedLayout } from "../../../src/field.js";

/** Refuses an option that is not above 0. */
export function checkPositive(options: Record<string, number>): void {
  for (const [name, value] of Object.entries(options)) {
    if (!(value > 0)) fail("bad-argument", `${name} must be above 0, not ${value}`);
  }
}

/** An organized cloud of float32 fields, with a point for every `stride`-th pixel of every `stride`-th row. */
export function emptyGrid(image: Shape, stride: number, names: readonly string[]): Cloud {
  if (!(Number.isInteger(stride) && stride >= 1)) fail("bad-argument", `stride must be 1, 2, 3, ..., not ${stride}`);
  const isEmpty = image.width * image.height === 0;
  const [width, height] = isEmpty ? [0, 1] : [Math.ceil(image.width / stride), Math.ceil(image.height / stride)];
  const layout = packedLayout(names.map((name) => ({ name, datatype: Datatype.FLOAT32, count: 1 })));
  return { ...headerOf(layout, { width, height }), data: allocate(width * height * layout.pointStep) };
}
