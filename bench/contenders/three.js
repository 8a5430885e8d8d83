import { PCDLoader } from "three/addons/loaders/PCDLoader.js";
import { PLYLoader } from "three/addons/loaders/PLYLoader.js";
import { coordinates, readArrayBuffer } from "./mesh.js";

/** @type {import("../types.js").Task} */
export function read({ input }) {
  const ply = new PLYLoader();
  ply.setCustomPropertyNameMapping({ intensity: ["intensity"], ring: ["ring"] });
  const parse = input.endsWith(".ply") ? (bytes) => ply.parse(bytes) : (bytes) => new PCDLoader().parse(bytes).geometry;
  return {
    run: () => parse(readArrayBuffer(input)),
    columns: ({ attributes: { position, intensity, ring } }) => ({
      ...coordinates(position.array),
      intensity: intensity?.array,
      ring: ring?.array,
    }),
  };
}
