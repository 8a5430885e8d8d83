import type { Cloud } from "../cloud.js";
import { isBigInt } from "../datatype.js";
import { fail, quote } from "../errors.js";
import type { Field } from "../field.js";
import { validityFields } from "../finite.js";
import { type Load, loadOf } from "./accessors.js";
import type { PointMemory } from "./memory.js";
import { fieldOfMember, isOptional, type PointType } from "./point-type.js";

/** Makes the reference to the point at a byte offset. */
export type PointClass = new (memory: PointMemory, offset: number) => Record<string, unknown>;

/** A point. Its names are plain: once it has seen many point classes, V8 no longer inlines a symbol or #private name. */
export interface Reference {
  _pointMemory: PointMemory;
  _pointOffset: number;
}

/** A member of a point type, and the field that holds it in a cloud. */
export interface Binding {
  member: Field;
  field: Field | undefined;
  isOptional: boolean;
  decidesDensity: boolean;
}

/** Makes a member's getter and setter. */
export type Accessors = (binding: Binding, littleEndian: boolean) => Pick<PropertyDescriptor, "get" | "set">;

/** The getter that gives a field's value as the member's. */
export function getterOf(member: Field, { offset, datatype }: Field, own: Load): (this: Reference) => unknown {
  const isWidened = isBigInt(member.datatype) && !isBigInt(datatype);
  const load: Load = isWidened ? (view, at) => BigInt(own(view, at) as number) : own;
  return function get() {
    return load(this._pointMemory.view, this._pointOffset + offset);
  };
}

/** The accessors of a member that is only read. */
export const readOnlyAccessors: Accessors = ({ member, field }, littleEndian) => ({
  get: field ? getterOf(member, field, loadOf(field, littleEndian)) : () => undefined,
  set: () => fail("bad-argument", `field ${quote(member.name)} is read-only in a view; use modify to write`),
});

// One class for each type and layout keeps a user's loop monomorphic from one message to the next.
const classes = new WeakMap<PointType, Map<string, PointClass>>();

/** The class whose prototype getters read `type`'s members where this cloud has them. No code is generated. */
export function pointClassFor(cloud: Cloud, type: PointType, accessors: Accessors): PointClass {
  const fields = type.fields.map(({ name }) => fieldOfMember(cloud.fields, type, name));
  const decisive = validityFields(cloud.fields).map((field) => field.offset);
  const places = fields.map((field) => field && `${field.name} ${field.offset} ${field.datatype}`);
  const key = `${accessors === readOnlyAccessors} ${cloud.isBigEndian} ${places} ${decisive}`;
  const known = classes.get(type) ?? new Map<string, PointClass>();
  const describe = (member: Field, i: number): ReturnType<Accessors> => {
    const field = fields[i] && { ...fields[i] };
    const decidesDensity = decisive.includes(field?.offset ?? -1);
    return accessors({ member, field, isOptional: isOptional(type, member.name), decidesDensity }, !cloud.isBigEndian);
  };
  const found = known.get(key) ?? definePointClass(type, describe);
  classes.set(type, known.set(key, found));
  return found;
}

function definePointClass(type: PointType, describe: (member: Field, i: number) => ReturnType<Accessors>): PointClass {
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
  type.fields.forEach((member, i) => {
    Object.defineProperty(Point.prototype, member.name, { ...describe(member, i), enumerable: true });
  });
  return Point as unknown as PointClass;
}
