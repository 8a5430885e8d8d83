import { PointfieldError } from "../../src/errors.js";
import type { Medium } from "./medium.js";

/** A file that has no sensible meaning. */
export interface DamagedFile {
  name: string;
  reason: string;
  bytes: Uint8Array;
}

// More than the last value of a text file, since a number that has lost its last digits is still a number.
const CUT_BYTES = 9;
const BYTES_OF_HEADER = 60;

/** Ways to damage a file. One that leaves a valid file, as in a format that declares no size, is left out. */
export async function damagedFiles(file: Uint8Array, medium: Medium): Promise<DamagedFile[]> {
  const candidates = [
    { name: "cut-data", reason: "the file ends inside its points", bytes: file.slice(0, -CUT_BYTES) },
    { name: "cut-header", reason: "the file ends before its points", bytes: file.slice(0, BYTES_OF_HEADER) },
  ];
  const damaged: DamagedFile[] = [];
  for (const candidate of candidates) {
    await medium.read(candidate.bytes).catch((error: unknown) => {
      if (!(error instanceof PointfieldError)) throw error;
      damaged.push(candidate);
    });
  }
  return damaged;
}
