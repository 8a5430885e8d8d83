import { parseSync } from "@loaders.gl/core";
import { PCDLoader } from "@loaders.gl/pcd";
import { PLYLoader } from "@loaders.gl/ply";
import { coordinates, readArrayBuffer } from "./mesh.js";

/** @type {import("../types.js").Task} */
export function read({ input }) {
  const loader = input.endsWith(".ply") ? PLYLoader : PCDLoader;
  return {
    run: () => parseSync(readArrayBuffer(input), loader),
    columns: ({ attributes: { POSITION, intensity, ring } }) => ({
      ...coordinates(POSITION.value),
      intensity: intensity?.value,
      ring: ring?.value,
    }),
  };
}
