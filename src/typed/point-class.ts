import type { Cloud } from "../cloud.js";
import { requireField } from "../field.js";
import { validityFields } from "../finite.js";
import { loadOf, storeOf } from "./accessors.js";
import type { PointType } from "./point-type.js";

/** What the points of one view share. They reach the bytes through it, and so survive a reallocation. */
export interface PointMemory {
  view: DataView;
  readonly cloud: Cloud;
}

/** Makes the reference to the point at a byte offset. */
export type PointClass = new (memory: PointMemory, offset: number) => Record<string, unknown>;

// Symbols, because any string may be a field's name.
const MEMORY = Symbol("memory");
const OFFSET = Symbol("offset");

interface Reference {
  [MEMORY]: PointMemory;
  [OFFSET]: number;
}

// One class for each type and layout keeps a user's loop monomorphic from one message to the next.
const classes = new WeakMap<PointType, Map<string, PointClass>>();

/** The class whose prototype getters read `type`'s members where this cloud has them. No code is generated. */
export function pointClassFor(cloud: Cloud, type: PointType, writable: boolean): PointClass {
  const offsets = type.fields.map(({ name }) => requireField(cloud.fields, name).offset);
  const decisive = validityFields(cloud.fields).map((field) => field.offset);
  const key = `${writable} ${cloud.isBigEndian} ${offsets} ${decisive}`;
  const known = classes.get(type) ?? new Map<string, PointClass>();
  const found = known.get(key) ?? definePointClass(type, offsets, decisive, !cloud.isBigEndian, writable);
  classes.set(type, known.set(key, found));
  return found;
}

function definePointClass(
  type: PointType,
  offsets: readonly number[],
  decisive: readonly number[],
  littleEndian: boolean,
  writable: boolean,
): PointClass {
  class Point {
    constructor(memory: PointMemory, offset: number) {
      (this as unknown as Reference)[MEMORY] = memory;
      (this as unknown as Reference)[OFFSET] = offset;
    }
  }
  function plainCopy(this: Record<string, unknown>): Record<string, unknown> {
    return Object.fromEntries(type.fields.map(({ name }) => [name, this[name]]));
  }
  for (const key of ["toJSON", Symbol.for("nodejs.util.inspect.custom")]) {
    Object.defineProperty(Point.prototype, key, { value: plainCopy, configurable: true });
  }
  type.fields.forEach((field, i) => {
    const offset = offsets[i];
    const load = loadOf(field, littleEndian, writable);
    const store = storeOf(field, littleEndian);
    const decidesDensity = decisive.includes(offset);
    function get(this: Reference): unknown {
      return load(this[MEMORY].view, this[OFFSET] + offset);
    }
    function set(this: Reference, value: unknown): void {
      store(this[MEMORY].view, this[OFFSET] + offset, value);
      if (decidesDensity && !Number.isFinite(value)) this[MEMORY].cloud.isDense = false;
    }
    Object.defineProperty(Point.prototype, field.name, { get, set: writable ? set : undefined, enumerable: true });
  });
  return Point as unknown as PointClass;
}
