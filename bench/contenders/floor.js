// The least that each task could cost: moving its bytes, and making no sense of them.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";

/** @import { Task } from "../types.js" */

/** @type {Task} */
export const read = ({ input }) => ({ run: () => readFileSync(input) });

/** @type {Task} */
export function write({ sample, output }) {
  const bytes = readFileSync(sample);
  return { run: () => writeFileSync(output, bytes) };
}

/** @type {Task} */
export function copy({ input }) {
  const bytes = readFileSync(input);
  return { run: () => Buffer.from(bytes) };
}

/** A recording is read piece by piece, into one buffer of about a frame's size. @type {Task} */
export function clouds({ input }) {
  const buffer = new Uint8Array(2 ** 21);
  return {
    run() {
      const file = openSync(input);
      while (readSync(file, buffer) > 0);
      closeSync(file);
    },
  };
}
