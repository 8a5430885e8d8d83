export type { Vector3 } from "./positions.js";
