import { type Cloud, pointCount } from "../../src/cloud.js";
import { Datatype, isFloat } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { describeType, type Field, valueType } from "../../src/field.js";
import { formatPose, isIdentity } from "../../src/pose.js";
import type { Loss } from "../../src/report.js";
import { validateCloud } from "../../src/validate.js";
import { haveSameBits, readBits, valueOfBits } from "../naive.js";

// Unlike `diffClouds`, this lists every change, each as the loss that would have to be reported for it.

/** What a law found, as opposed to what a codec threw. */
export class Breach extends Error {}

/** A value for a message, with its sign of zero. */
export function showValue(value: unknown): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** A value with its bits, where they say more than its digits. */
export function showBits(bits: bigint, field: Field): string {
  const value = valueOfBits(bits, valueType(field));
  if (valueType(field) !== field.datatype) return `0x${bits.toString(16)}`;
  return Number.isNaN(value) ? `NaN(0x${bits.toString(16)})` : showValue(value);
}

function isSameNumber(was: number | bigint, now: number | bigint, datatype: Datatype): boolean {
  if (!isFloat(datatype)) return (typeof now === "bigint" || Number.isInteger(now)) && BigInt(was) === BigInt(now);
  return Object.is(was, datatype === Datatype.FLOAT32 ? Math.fround(Number(now)) : Number(now));
}

function* valueChanges(before: Cloud, was: Field, after: Cloud, now: Field): Generator<Loss> {
  if (valueType(was) === valueType(now) && haveSameBits(before, was, after, now)) return;
  const actual = readBits(after, now);
  const kinds = new Set<Loss["kind"]>();
  for (const [i, bits] of readBits(before, was).entries()) {
    const [a, b] = [valueOfBits(bits, valueType(was)), valueOfBits(actual[i], valueType(now))];
    if (valueType(was) === valueType(now) ? bits === actual[i] : isSameNumber(a, b, valueType(was))) continue;
    // One report covers all changes of a kind in a field, so the first stands for them.
    const kind = Number.isNaN(a) && Number.isNaN(b) ? "nan-bits" : "precision";
    if (kinds.has(kind)) continue;
    kinds.add(kind);
    const place = `${quote(was.name)}${was.count > 1 ? `[${i % was.count}]` : ""} of point ${Math.floor(i / was.count)}`;
    yield {
      kind,
      field: was.name,
      message: `${place} is ${showBits(actual[i], now)}, not ${showBits(bits, was)}`,
    };
  }
}

function* fieldChanges(before: Cloud, after: Cloud): Generator<Loss> {
  for (const was of before.fields) {
    const field = was.name;
    const now = after.fields.find(({ name }) => name === field);
    if (!now) yield { kind: "field", field, message: `field ${quote(field)} is missing` };
    else if (describeType(now) !== describeType(was)) {
      yield { kind: "type", field, message: `field ${quote(field)} is ${describeType(now)}, not ${describeType(was)}` };
    }
    if (now?.count === was.count) yield* valueChanges(before, was, after, now);
  }
  for (const { name } of after.fields) {
    if (!before.fields.some((field) => field.name === name))
      yield { kind: "field", message: `field ${quote(name)} is new` };
  }
}

const METADATA = {
  shape: (cloud: Cloud) =>
    pointCount(cloud) === 0 && cloud.height <= 1 ? "empty" : `${cloud.width} × ${cloud.height}`,
  stamp: (cloud: Cloud) => String(cloud.stamp ?? 0n),
  frame: (cloud: Cloud) => JSON.stringify(cloud.frameId ?? ""),
  viewpoint: (cloud: Cloud) => formatPose(isIdentity(cloud.viewpoint) ? undefined : cloud.viewpoint),
};

/** Every change to the fields, values, shape and metadata. It throws where points came or went, as no loss covers it. */
export function changesBetween(before: Cloud, after: Cloud): Loss[] {
  validateCloud(after);
  if (pointCount(after) !== pointCount(before)) {
    throw new Breach(`the number of points is ${pointCount(after)}, not ${pointCount(before)}`);
  }
  const changes = [...fieldChanges(before, after)];
  for (const kind of ["shape", "stamp", "frame", "viewpoint"] as const) {
    const [was, now] = [before, after].map(METADATA[kind]);
    if (was !== now) changes.push({ kind, message: `the ${kind} is ${now}, not ${was}` });
  }
  return changes;
}

/** Whether a reported loss accounts for a change. */
export function covers(loss: Loss, change: Loss): boolean {
  if (loss.field !== undefined && change.field !== undefined && loss.field !== change.field) return false;
  if (loss.kind === change.kind) return true;
  // A field that changes its type may be split into others; a field that is lost may come back as a blank.
  if (loss.kind === "type") return change.kind === "field" || change.kind === "nan-bits";
  return loss.kind === "field" && loss.field !== undefined && loss.field === change.field;
}

/** Throws at the first change that no loss accounts for. */
export function expectReported(changes: readonly Loss[], losses: readonly Loss[], context = ""): void {
  const silent = changes.find((change) => !losses.some((loss) => covers(loss, change)));
  if (silent) throw new Breach(context + silent.message);
}

/** Throws unless two clouds agree in what is never reported as a loss. */
export function expectSameDetails(before: Cloud, after: Cloud): void {
  const details = ({ fields, width, height, isDense, stamp, frameId, comments = [] }: Cloud): object => ({
    "the order of the fields": fields.map((field) => field.name),
    "the shape": [width, height],
    "the stamp": before.stamp === undefined ? null : String(stamp),
    "the frame": before.frameId === undefined ? null : frameId,
    "the list of comments": comments,
    isDense,
  });
  const actual = Object.values(details(after));
  for (const [i, [what, value]] of Object.entries(details(before)).entries()) {
    const [was, now] = [JSON.stringify(value), JSON.stringify(actual[i])];
    if (was !== now) throw new Breach(`${what} is ${now}, not ${was}`);
  }
}
