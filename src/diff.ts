import { bytesOf } from "./bytes/allocate.js";
import { formatFloat64, shortestFloat32 } from "./bytes/decimal.js";
import type { CloudHeader } from "./cloud.js";
import { type Cloud, pointCount } from "./cloud.js";
import { readColumn } from "./columns.js";
import { type Column, Datatype } from "./datatype.js";
import { fail, printable, quote } from "./errors.js";
import { describeType, type Field, findField, isColour } from "./field.js";
import { formatPose, isIdentity } from "./pose.js";
import { formatStamp } from "./stamp.js";
import { validateCloud } from "./validate.js";

/** The first way in which two clouds differ. */
export interface Difference {
  readonly kind: "points" | "field" | "type" | "value" | "shape" | "stamp" | "frame" | "viewpoint" | "origin";
  readonly field?: string;
  /** The index of the point, for a value. */
  readonly point?: number;
  readonly message: string;
}

/** How closely two clouds must agree. */
export interface DiffOptions {
  /**
   * Without it, datatypes and every bit must agree. With it, even 0, values are compared as numbers and may lie
   * this far apart, and all NaNs are equal. Colours are always compared exactly.
   */
  tolerance?: number;
  /** False leaves out width and height, stamp, frame and viewpoint. */
  metadata?: boolean;
}

/** The first difference between two clouds, if any. Field order, offsets, padding and byte order do not count. */
export function diffClouds(a: Cloud, b: Cloud, options: DiffOptions = {}): Difference | undefined {
  const { tolerance, metadata = true } = options;
  validateCloud(a);
  validateCloud(b);
  return diffHeaders(a, b, tolerance) ?? diffPoints(a, b, tolerance, 0) ?? (metadata ? diffMetadata(a, b) : undefined);
}

/** The first difference in the number of points or in the fields. */
export function diffHeaders(a: CloudHeader, b: CloudHeader, tolerance: number | undefined): Difference | undefined {
  if (tolerance !== undefined && !(tolerance >= 0))
    fail("bad-argument", `the tolerance must be 0 or more, not ${tolerance}`);
  if (pointCount(a) !== pointCount(b)) {
    return { kind: "points", message: `the number of points differs: ${pointCount(a)} and ${pointCount(b)}` };
  }
  return diffFields(a, b, pairFields(a.fields, b.fields), tolerance !== undefined);
}

function pairFields(first: readonly Field[], second: readonly Field[]): Map<Field, Field> {
  const byName = new Map(second.map((field) => [field.name, field]));
  const partners = new Map<Field, Field>();
  for (const field of first) {
    const partner = byName.get(field.name);
    if (partner) partners.set(field, partner);
  }
  for (const axis of ["x", "y", "z"]) {
    const [own, partner] = [findField(first, axis), findField(second, axis)];
    if (own && partner && !partners.has(own) && !first.some(({ name }) => name === partner.name))
      partners.set(own, partner);
  }
  return partners;
}

function diffFields(
  a: CloudHeader,
  b: CloudHeader,
  partners: Map<Field, Field>,
  anyDatatype: boolean,
): Difference | undefined {
  const paired = new Set(partners.values());
  const alone = a.fields.find((field) => !partners.has(field)) ?? b.fields.find((field) => !paired.has(field));
  if (alone) {
    const side = a.fields.includes(alone) && !partners.has(alone) ? "first" : "second";
    return { kind: "field", field: alone.name, message: `only the ${side} cloud has field ${quote(alone.name)}` };
  }
  for (const [own, other] of partners) {
    const sameType =
      isColour(own) || isColour(other)
        ? isColour(own) === isColour(other)
        : anyDatatype || own.datatype === other.datatype;
    if (sameType && own.count === other.count) continue;
    const message = `field ${quote(own.name)} differs in type: ${describeType(own)} and ${describeType(other)}`;
    return { kind: "type", field: own.name, message };
  }
  return undefined;
}

/** The first difference in the values of two batches whose headers agree, and which follow `earlier` points. */
export function diffPoints(a: Cloud, b: Cloud, tolerance: number | undefined, earlier: number): Difference | undefined {
  let first: (Difference & { point: number }) | undefined;
  for (const [own, other] of pairFields(a.fields, b.fields)) {
    const [left, right] = [readColumn(a, own), readColumn(b, other)];
    const at =
      tolerance === undefined || isColour(own) ? firstOtherBits(left, right) : firstApart(left, right, tolerance);
    const point = earlier + Math.floor(at / own.count);
    if (at < 0 || (first && first.point <= point)) continue;
    const element = own.count > 1 ? `[${at % own.count}]` : "";
    const values = `${spell(left, at, own)} and ${spell(right, at, other)}`;
    first = {
      kind: "value",
      field: own.name,
      point,
      message: `field ${quote(own.name)}${element} differs at point ${point}: ${values}`,
    };
  }
  return first;
}

function firstOtherBits(left: Column, right: Column): number {
  const [a, b] = [bytesOf(left), bytesOf(right)];
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return Math.floor(at / left.BYTES_PER_ELEMENT);
  return -1;
}

function firstApart(left: Column, right: Column, tolerance: number): number {
  for (let at = 0; at < left.length; at++) if (!(distance(left[at], right[at]) <= tolerance)) return at;
  return -1;
}

function distance(a: number | bigint, b: number | bigint): number {
  if (Object.is(a, b)) return 0;
  const isWhole = (value: number | bigint): boolean => typeof value === "bigint" || Number.isInteger(value);
  // A double would round a 64-bit integer, and hide a small difference.
  const needsExact = (typeof a === "bigint" || typeof b === "bigint") && isWhole(a) && isWhole(b);
  return Math.abs(needsExact ? Number(BigInt(a) - BigInt(b)) : Number(a) - Number(b));
}

function spell(values: Column, at: number, field: Field): string {
  const value = values[at];
  const bytes = bytesOf(values.subarray(at, at + 1));
  const bits = `0x${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"))
    .reverse()
    .join("")}`;
  if (isColour(field)) return bits;
  if (typeof value === "bigint") return String(value);
  if (Number.isNaN(value)) return `NaN (${bits})`;
  const isSingle = field.datatype === Datatype.FLOAT32 && Number.isFinite(value) && value !== 0;
  return formatFloat64(isSingle ? Number(shortestFloat32(value)) : value);
}

/** The first difference beside the points. As to ROS, no stamp is a stamp of zero and no frame is an empty one. */
export function diffMetadata(a: CloudHeader, b: CloudHeader): Difference | undefined {
  const spellings = {
    shape: (cloud: CloudHeader): string => (pointCount(cloud) > 0 ? `${cloud.width} × ${cloud.height}` : "empty"),
    stamp: ({ stamp }: CloudHeader): string => (stamp ? formatStamp(stamp) : "none"),
    frame: ({ frameId }: CloudHeader): string => (frameId ? JSON.stringify(frameId) : "none"),
    viewpoint: ({ viewpoint }: CloudHeader): string => (isIdentity(viewpoint) ? "none" : formatPose(viewpoint)),
    origin: ({ localOrigin }: CloudHeader): string => localOrigin?.join(":") ?? "none",
  };
  for (const kind of ["shape", "stamp", "frame", "viewpoint", "origin"] as const) {
    const [left, right] = [spellings[kind](a), spellings[kind](b)];
    if (left !== right)
      return { kind, message: printable(`the points agree, but the ${kind} differs: ${left} and ${right}`) };
  }
  return undefined;
}
