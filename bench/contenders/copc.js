// LAS and LAZ through the copc package, which decompresses with laz-perf. It gives a getter for each attribute.
import { readFileSync } from "node:fs";
import { Las } from "copc";

const NAMES = { X: "x", Y: "y", Z: "z", Intensity: "intensity", UserData: "user_data", ring: "ring" };

/** Only the scene's fields are taken out. @type {import("../types.js").Task} */
export const read = ({ input }) => ({
  async run() {
    const file = readFileSync(input);
    const header = Las.Header.parse(file);
    const get = async (from, to) => file.subarray(from, to);
    const described = Las.Vlr.find(await Las.Vlr.walk(get, header), "LASF_Spec", 4);
    const extraBytes = described && Las.ExtraBytes.parse(await Las.Vlr.fetch(get, described));
    const records = input.endsWith(".laz")
      ? await Las.PointData.decompressFile(file)
      : file.subarray(header.pointDataOffset);
    const view = Las.View.create(records, header, extraBytes);
    const present = Object.keys(NAMES).filter((name) => name in view.dimensions);
    return Object.fromEntries(present.map((name) => [NAMES[name], columnOf(view, name)]));
  },
  columns: (columns) => columns,
});

function columnOf(view, name) {
  const valueAt = view.getter(name);
  const values = new Float64Array(view.pointCount);
  for (let i = 0; i < values.length; i++) values[i] = valueAt(i);
  return values;
}
