import type { Column } from "../datatype.js";
import { Datatype, infoOf, isBigInt, isFloat, sizeOf } from "../datatype.js";
import { fail, quote } from "../errors.js";
import type { Field } from "../field.js";
import { valueType } from "../field.js";
import { loadOf } from "./accessors.js";
import type { Accessors, Reference } from "./point-class.js";
import { getterOf } from "./point-class.js";
import { willWrite } from "./storage.js";

/** Checks a value and writes it at a byte offset. */
type Store = (view: DataView, at: number, value: unknown) => void;

/** The accessors of a member that can be written to. It is in the cloud's own datatype, and refuses what that cannot hold. */
export const writableAccessors: Accessors = ({ member, field, isOptional, decidesDensity }, littleEndian) => {
  if (!field) {
    const set = (value: unknown): void => {
      if (value !== undefined) fail("field-mismatch", `the cloud has no field ${quote(member.name)} to write to`);
    };
    return { get: () => undefined, set };
  }
  const { offset } = field;
  const get = getterOf(member, field, loadOf(field, littleEndian, writingThrough));
  const store = storeOf(field, littleEndian);
  const isNarrowed = isBigInt(member.datatype) && !isBigInt(field.datatype);
  // The caller may write to the array, out of our sight.
  function getArray(this: Reference): unknown {
    willWrite(this._pointMemory, this._pointOffset);
    if (decidesDensity) this._pointMemory.cloud.isDense = false;
    return get.call(this);
  }
  function set(this: Reference, value: unknown): void {
    if (isOptional && value === undefined) return;
    willWrite(this._pointMemory, this._pointOffset);
    store(
      this._pointMemory.view,
      this._pointOffset + offset,
      isNarrowed && typeof value === "bigint" ? Number(value) : value,
    );
    if (decidesDensity && !Number.isFinite(value)) this._pointMemory.cloud.isDense = false;
  }
  return { get: field.count > 1 ? getArray : get, set };
};

function scalarStore(name: string, datatype: Datatype, littleEndian: boolean): Store {
  const { name: typeName, size, range: [least, greatest] = [0, 0] } = infoOf(datatype);
  const refuse = (value: unknown): never => {
    const spelled = typeof value === "bigint" ? `${value}n` : typeof value === "string" ? quote(value) : String(value);
    return fail("out-of-range", `field ${quote(name)} is ${typeName} and cannot hold ${spelled}`);
  };
  if (isFloat(datatype)) {
    const float = (value: unknown): number => (typeof value === "number" ? value : refuse(value));
    if (size === 8) return (view, at, value) => view.setFloat64(at, float(value), littleEndian);
    return (view, at, value) => {
      const single = Math.fround(float(value));
      view.setFloat32(at, Number.isFinite(single) || !Number.isFinite(value) ? single : refuse(value), littleEndian);
    };
  }
  if (isBigInt(datatype)) {
    return (view, at, value) => {
      const fits = typeof value === "bigint" && value >= least && value <= greatest;
      view.setBigUint64(at, fits ? value : refuse(value), littleEndian);
    };
  }
  const integer = (value: unknown): number => {
    const number = typeof value === "boolean" && datatype === Datatype.BOOL ? Number(value) : value;
    const fits = typeof number === "number" && Number.isInteger(number) && number >= least && number <= greatest;
    return fits ? number : refuse(value);
  };
  if (size === 1) return (view, at, value) => view.setUint8(at, integer(value));
  if (size === 2) return (view, at, value) => view.setUint16(at, integer(value), littleEndian);
  return (view, at, value) => view.setUint32(at, integer(value), littleEndian);
}

// No typed array can lie over unaligned or big-endian bytes, and a write to a plain copy would vanish.
function writingThrough(copy: Column, refresh: () => void, flush: () => void): Column {
  const synced = <T>(use: () => T): T => {
    refresh();
    const result = use();
    flush();
    return result;
  };
  return new Proxy(copy, {
    get(_, key) {
      const member: unknown = synced(() => Reflect.get(copy, key));
      if (typeof member !== "function" || key === "constructor") return member;
      return (...parameters: unknown[]) => {
        const result = synced(() => member.apply(copy, parameters));
        // subarray, fill and the like give the same bytes again.
        return result?.buffer === copy.buffer ? writingThrough(result, refresh, flush) : result;
      };
    },
    set: (_, key, value) => synced(() => Reflect.set(copy, key, value)),
  });
}

/** How to write a field. Values outside its range are refused, not wrapped. */
function storeOf(field: Field, littleEndian: boolean): Store {
  const { name, datatype, count } = field;
  const store = scalarStore(name, valueType(field), littleEndian);
  if (count === 1) return store;
  const size = sizeOf(datatype);
  return (view, at, value) => {
    const values = value as ArrayLike<unknown> | undefined;
    if (values?.length !== count) {
      fail("out-of-range", `field ${quote(name)} takes an array of ${count} values, not ${values?.length ?? values}`);
    }
    for (let i = 0; i < count; i++) store(view, at + i * size, values[i]);
  };
}
