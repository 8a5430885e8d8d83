export * from "./pointfield/files.js";
export * from "./pointfield/operations.js";
export * from "./pointfield/recordings.js";
export * from "./pointfield/sensors.js";
