import { parseSync } from "@loaders.gl/core";
import { LASLoader } from "@loaders.gl/las";
import { PCDLoader } from "@loaders.gl/pcd";
import { PLYLoader } from "@loaders.gl/ply";
import { coordinates, readArrayBuffer } from "./mesh.js";

const LOADERS = { pcd: PCDLoader, ply: PLYLoader, las: LASLoader, laz: LASLoader };

/** @type {import("../types.js").Task} */
export function read({ input }) {
  const loader = LOADERS[input.split(".").at(-1)];
  return {
    run: () => parseSync(readArrayBuffer(input), loader),
    columns: ({ attributes: { POSITION, intensity, ring } }) => ({
      ...coordinates(POSITION.value),
      intensity: intensity?.value,
      ring: ring?.value,
    }),
  };
}
