export * from "./index.js";
// These take the place of the functions of the same names, and also accept paths.
export { convert, openCloud, openRecording, readCloud, writeCloud, writeRecording } from "./node/files.js";
export { check, diff } from "./node/inspect.js";
