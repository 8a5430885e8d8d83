// What three.js and loaders.gl have in common: an ArrayBuffer goes in, and interleaved positions come out.
import { readFileSync } from "node:fs";

/** A file's bytes, copied only where Node read them into its shared pool. */
export function readArrayBuffer(/** @type {string} */ path) {
  const { buffer, byteOffset, length } = readFileSync(path);
  return buffer.byteLength === length ? buffer : buffer.slice(byteOffset, byteOffset + length);
}

/** Splits x, y, z, x, y, z, … into three columns. */
export function coordinates(/** @type {Float32Array} */ positions) {
  const axis = (offset) => new Float32Array(positions.length / 3).map((_, i) => positions[3 * i + offset]);
  return { x: axis(0), y: axis(1), z: axis(2) };
}
