import type { CloudHeader, Extra } from "../../src/cloud.js";
import { counted, quote } from "../../src/errors.js";
import type { PlyElement, Property } from "./types.js";

/** What a PLY file holds beside its vertices' scalars. Rows travel in an extra's `data`, little-endian. */
type PlyInfo =
  | { kind: "element"; element: PlyElement; beforeVertices: boolean }
  | { kind: "vertexLists"; properties: Property[] }
  | { kind: "arrayLists"; properties: (Property & { length: number })[] }
  | { kind: "objectInfo"; lines: string[] };

type PlyExtra<Kind extends PlyInfo["kind"]> = Extra & { info: Extract<PlyInfo, { kind: Kind }> };

/** An extra without rows yet. `key` tells elements apart. */
export function plyExtra(info: PlyInfo, key: string = info.kind): Extra {
  const followsPoints = info.kind === "element" || info.kind === "vertexLists";
  return { format: "ply", key, description: describe(info), followsPoints, info, data: new Uint8Array(0) };
}

function describe(info: PlyInfo): string | undefined {
  if (info.kind === "vertexLists") {
    return `the list property ${info.properties.map((property) => quote(property.name)).join(", ")} of the vertices`;
  }
  if (info.kind !== "element" || info.element.count === 0) return undefined;
  return `the element ${quote(info.element.name)} (${counted(info.element.count, "row")})`;
}

/** A cloud's PLY extras of one kind. */
export function plyExtras<Kind extends PlyInfo["kind"]>(cloud: CloudHeader, kind: Kind): PlyExtra<Kind>[] {
  const isOfKind = (extra: Extra): extra is PlyExtra<Kind> =>
    extra.format === "ply" && (extra.info as PlyInfo).kind === kind;
  return cloud.extras?.filter(isOfKind) ?? [];
}
