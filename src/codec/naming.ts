import type { Cloud, CloudHeader, Extra } from "../cloud.js";
import { findChannels, mergeRgb } from "../colour.js";
import { renameFields } from "../edit-fields.js";

// Colours and normals change their names between PLY and ROS. A name that is already foreign where it was found
// (normal_x in a PLY file, nx in a message) is "literal": it is never translated, so it comes back as it was.

const LITERAL_NAMES = "literalNames";

/** PLY's name for each of ROS's normal components. */
export const PLY_NORMALS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ["normal_x", "nx"],
  ["normal_y", "ny"],
  ["normal_z", "nz"],
]);

/** Whether writing a PLY file would translate a field of this name. */
export function isRosName(name: string): boolean {
  return name === "rgb" || name === "rgba" || PLY_NORMALS.has(name);
}

/** Whether leaving PLY would translate a field of this name. */
export function isPlyName(name: string): boolean {
  return name === "red" || [...PLY_NORMALS.values()].includes(name);
}

/** The names of a cloud that are never translated. */
export function literalNames(cloud: CloudHeader): string[] {
  const isLiteral = ({ format, key }: Extra): boolean => format === "ply" && key === LITERAL_NAMES;
  return (cloud.extras ?? []).filter(isLiteral).flatMap((extra) => (extra.info as { names: string[] }).names);
}

/** The extra that marks names as literal. */
export function literalNamesExtra(names: string[]): Extra {
  const info = { kind: LITERAL_NAMES, names };
  return { format: "ply", key: LITERAL_NAMES, followsPoints: false, info, data: new Uint8Array(0) };
}

/** A cloud from a ROS format, marked so that its PLY-like names survive a stay in PLY. */
export function keepPlyLikeNames(cloud: Cloud): Cloud {
  const names = cloud.fields.map((field) => field.name).filter(isPlyName);
  if (names.length === 0) return cloud;
  return { ...cloud, extras: [...(cloud.extras ?? []), literalNamesExtra(names)] };
}

/** A cloud from PLY, with `red green blue` as `rgb` and `nx ny nz` as `normal_x normal_y normal_z`. */
export function toRosNames(cloud: Cloud): Cloud {
  const literal = literalNames(cloud);
  const has = (name: string): boolean => cloud.fields.some((field) => field.name === name);
  const normals = [...PLY_NORMALS].filter(([ros, own]) => has(own) && !has(ros) && !literal.includes(own));
  const renamed = renameFields(cloud, Object.fromEntries(normals.map(([ros, own]) => [own, ros])));
  return findChannels(cloud.fields) && !literal.includes("red") ? mergeRgb(renamed) : renamed;
}
