import { readFileSync } from "node:fs";
import { POINT_STEP } from "../scene.js";

/** The loop that one would write by hand, knowing the layout. @type {import("../types.js").Task} */
export function sum({ input }) {
  const { buffer, byteOffset, length } = readFileSync(input);
  return { run: () => sumCoordinates(new DataView(buffer, byteOffset, length), length, POINT_STEP) };
}

export { sum as sumColumns };

function sumCoordinates(bytes, length, step) {
  let total = 0;
  for (let at = 0; at < length; at += step) {
    total += bytes.getFloat32(at, true) + bytes.getFloat32(at + 4, true) + bytes.getFloat32(at + 8, true);
  }
  return total;
}
