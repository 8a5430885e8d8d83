import type { Cloud } from "../cloud.js";
import { fail, quote } from "../errors.js";
import { requireField } from "../field.js";
import { validityFields } from "../finite.js";
import { loadOf, storeOf } from "./accessors.js";
import type { PointMemory } from "./memory.js";
import type { PointType } from "./point-type.js";

/** Makes the reference to the point at a byte offset. */
export type PointClass = new (memory: PointMemory, offset: number) => Record<string, unknown>;

// Plain names: once it has seen many point classes, V8 no longer inlines access by symbol or #private name.
interface Reference {
  _pointMemory: PointMemory;
  _pointOffset: number;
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
      (this as unknown as Reference)._pointMemory = memory;
      (this as unknown as Reference)._pointOffset = offset;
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
      return load(this._pointMemory.view, this._pointOffset + offset);
    }
    // The caller may write to the array, out of our sight.
    function getArray(this: Reference): unknown {
      this._pointMemory.willWrite(this._pointOffset);
      if (decidesDensity) this._pointMemory.cloud.isDense = false;
      return get.call(this);
    }
    function set(this: Reference, value: unknown): void {
      if (!writable) fail("bad-argument", `field ${quote(field.name)} is read-only in a view; use modify to write`);
      this._pointMemory.willWrite(this._pointOffset);
      store(this._pointMemory.view, this._pointOffset + offset, value);
      if (decidesDensity && !Number.isFinite(value)) this._pointMemory.cloud.isDense = false;
    }
    const accessors = { get: writable && field.count > 1 ? getArray : get, set };
    Object.defineProperty(Point.prototype, field.name, { ...accessors, enumerable: true });
  });
  return Point as unknown as PointClass;
}
