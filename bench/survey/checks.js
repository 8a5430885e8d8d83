import { existsSync, readFileSync } from "node:fs";
import { runOnce } from "../contenders.js";
import { columnOf, FIELDS } from "../scene.js";

/** @import { Check } from "../types.js" */

const AXES = ["x", "y", "z"];

/**
 * Checks the columns of a reader. Coordinates may be `tolerance` metres off, and `ringName` is the ring's column.
 * @returns {Check}
 */
export function readsWithin(/** @type {number} */ tolerance, /** @type {string} */ ringName) {
  return (truth, { output }) =>
    FIELDS.flatMap((field) => {
      const isAxis = AXES.includes(field.name);
      const path = `${output}.${field.name === "ring" ? ringName : field.name}`;
      if (!isAxis && !existsSync(path)) return [`drops ${field.name}`];
      const { buffer, byteOffset, length } = readFileSync(path);
      const [values, expected] = [new Float32Array(buffer, byteOffset, length / 4), columnOf(truth, field)];
      if (values.length !== expected.length) throw new Error(`${field.name} has ${values.length} values`);
      const wrong = expected.findIndex((value, i) => !(Math.abs(values[i] - value) <= (isAxis ? tolerance : 0)));
      if (wrong >= 0) throw new Error(`${field.name} of point ${wrong} is ${values[wrong]}, not ${expected[wrong]}`);
      return [];
    });
}

/** Checks a LAS file by what the copc package reads in it. @returns {Check} */
export function writesWithin(/** @type {number} */ tolerance) {
  return async (truth, { output, encoding }) => {
    const dump = `${output}.read`;
    await runOnce(["copc"], { task: "read", input: output, output: dump, encoding });
    return readsWithin(tolerance, "ring")(truth, { output: dump });
  };
}
