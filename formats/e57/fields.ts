import type { DecodeOptions } from "../../src/codec/options.js";
import { Datatype, infoOf, isFloat } from "../../src/datatype.js";
import { counted, fail, quote } from "../../src/errors.js";
import { type Field, freeName, type Layout, packedLayout } from "../../src/field.js";
import { checkLimit } from "../../src/limits.js";
import type { RecordMember, Scan } from "./document.js";

/** The members that give x, y and z. */
export const CARTESIAN = ["cartesianX", "cartesianY", "cartesianZ"];
/** The members that x, y and z are computed from, where there are no Cartesian ones. */
export const SPHERICAL = ["sphericalRange", "sphericalAzimuth", "sphericalElevation"];
/** Stands for the scan's number among the members. No XML name is like it. */
export const SCAN_NUMBER = "#scan";

const NORMALS = ["nor:normalX", "nor:normalY", "nor:normalZ"];
const FIELD_NAMES = new Map([
  ...CARTESIAN.map((member, i) => [member, "xyz"[i]] as const),
  ...NORMALS.map((member, i) => [member, `n${"xyz"[i]}`] as const),
  ["colorRed", "red"],
  ["colorGreen", "green"],
  ["colorBlue", "blue"],
  [SCAN_NUMBER, "scan"],
]);
const { UINT8, INT8, UINT16, INT16, UINT32, INT32, INT64, FLOAT32, FLOAT64 } = Datatype;

/** The layout that holds every scan, and the member that fills each of its fields. */
export interface E57Plan {
  layout: Layout;
  members: string[];
}

/** Whether a scan has all of these members. */
function hasAll(scan: Scan, names: readonly string[]): boolean {
  return names.every((name) => scan.members.some((member) => member.name === name));
}

/** The members of all scans, each in the narrowest type that holds it in every one. x, y and z come first. */
export function planFields(all: readonly Scan[], { limits, onWarning }: DecodeOptions): E57Plan {
  const scans = all.some((scan) => scan.count > 0) ? all.filter((scan) => scan.count > 0) : all;
  const placeless = scans.find((scan) => scan.count > 0 && !hasAll(scan, CARTESIAN) && !hasAll(scan, SPHERICAL));
  if (placeless)
    fail("bad-header", `scan ${placeless.index} has neither ${CARTESIAN.join(", ")} nor ${SPHERICAL.join(", ")}`);
  const uses = new Map<string, RecordMember[]>(CARTESIAN.map((name) => [name, []]));
  for (const member of scans.flatMap((scan) => scan.members)) {
    if (!uses.get(member.name)?.push(member)) uses.set(member.name, [member]);
  }
  checkLimit("maxFields", uses.size, "the number of fields", limits);
  const isMoved = scans.some((scan) => scan.pose);
  const isComputed = isMoved || scans.some((scan) => !hasAll(scan, CARTESIAN));
  const taken = new Set(FIELD_NAMES.values());

  const fields = [...uses].map(([member, used]): Omit<Field, "offset"> => {
    const name = FIELD_NAMES.get(member) ?? freeName(member, (candidate) => taken.has(candidate));
    taken.add(name);
    const stored = typeHolding(used);
    if (CARTESIAN.includes(member))
      return { name, count: 1, datatype: isComputed || !isFloat(stored) ? FLOAT64 : stored };
    const datatype = isMoved && NORMALS.includes(member) ? FLOAT64 : stored;
    if (used.length < scans.length) {
      const lacking = `${scans.length - used.length} of ${counted(scans.length, "scan")}`;
      const message = `${quote(member)} is missing from ${lacking}, whose points get ${isFloat(datatype) ? "NaN" : 0}`;
      onWarning?.({ code: "ignored", message });
    }
    if (member === "colorRed" && used.some((other) => other.bits !== used[0].bits)) {
      onWarning?.({ code: "ignored", message: "the scans differ in colour depth: red, green and blue are as stored" });
    }
    return { name, count: 1, datatype };
  });
  const members = [...uses.keys()];
  if (all.length > 1) {
    members.push(SCAN_NUMBER);
    fields.push({ name: "scan", count: 1, datatype: all.length > 2 ** 16 ? UINT32 : UINT16 });
  }
  return { layout: packedLayout(fields), members };
}

function typeHolding(members: readonly RecordMember[]): Datatype {
  if (members.every(({ range, bits }) => !range && bits === 32)) return FLOAT32;
  const holds = (datatype: Datatype): boolean => {
    const [least, most] = infoOf(datatype).range ?? [0, 0];
    return members.every(({ range, scaling }) => range && !scaling && range[0] >= least && range[1] <= most);
  };
  return [UINT8, INT8, UINT16, INT16, UINT32, INT32, INT64].find(holds) ?? FLOAT64;
}
