// No bundle has to stay small here, so this one has the WebAssembly kernels.
export { decodePcd } from "./formats/pcd/decode-quickly.js";
export * from "./index.js";
// These take the place of the functions of the same names, and also accept paths.
export { open, openCloud, openRecording, readCloud, writeCloud, writeRecording } from "./node/files.js";
export { check, cloudFilesIn, convert, describe, diff } from "./node/jobs.js";
export type { Path } from "./node/paths.js";
export { generateTypes } from "./node/types.js";
