import { bytesOf } from "../bytes/allocate.js";
import { arrayOver, type Column, Datatype, infoOf, isBigInt, isFloat, sizeOf } from "../datatype.js";
import { fail, quote } from "../errors.js";
import { type Field, fieldSize, valueType } from "../field.js";

/** Reads the value at a byte offset. */
export type Load = (view: DataView, at: number) => unknown;

/** Checks a value and writes it at a byte offset. */
export type Store = (view: DataView, at: number, value: unknown) => void;

// A closure for each datatype, so that the engine inlines one plain DataView call into the user's loop.
function scalarLoad(datatype: Datatype, littleEndian: boolean): Load {
  switch (datatype) {
    case Datatype.INT8:
      return (view, at) => view.getInt8(at);
    case Datatype.UINT8:
      return (view, at) => view.getUint8(at);
    case Datatype.INT16:
      return (view, at) => view.getInt16(at, littleEndian);
    case Datatype.UINT16:
      return (view, at) => view.getUint16(at, littleEndian);
    case Datatype.INT32:
      return (view, at) => view.getInt32(at, littleEndian);
    case Datatype.UINT32:
      return (view, at) => view.getUint32(at, littleEndian);
    case Datatype.FLOAT32:
      return (view, at) => view.getFloat32(at, littleEndian);
    case Datatype.FLOAT64:
      return (view, at) => view.getFloat64(at, littleEndian);
    case Datatype.INT64:
      return (view, at) => view.getBigInt64(at, littleEndian);
    case Datatype.UINT64:
      return (view, at) => view.getBigUint64(at, littleEndian);
    case Datatype.BOOL:
      return (view, at) => view.getUint8(at) !== 0;
  }
}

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

/** How to read a field. An array is a live typed array, or else a copy that passes writes on if `writable`. */
export function loadOf(field: Field, littleEndian: boolean, writable: boolean): Load {
  const { datatype, count } = field;
  if (count === 1) return scalarLoad(valueType(field), littleEndian);
  const size = sizeOf(datatype);
  const reorder = (bytes: Uint8Array): Uint8Array => {
    if (!littleEndian) for (let at = 0; at < bytes.length; at += size) bytes.subarray(at, at + size).reverse();
    return bytes;
  };
  return (view, at) => {
    const stored = new Uint8Array(view.buffer, view.byteOffset + at, fieldSize(field));
    if (stored.byteOffset % size === 0 && (littleEndian || size === 1)) return arrayOver(stored, datatype);
    const copy = arrayOver(reorder(stored.slice()), datatype);
    if (!writable) return copy;
    const refresh = (): void => bytesOf(copy).set(reorder(stored.slice()));
    return writingThrough(copy, refresh, () => stored.set(reorder(bytesOf(copy).slice())));
  };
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
export function storeOf(field: Field, littleEndian: boolean): Store {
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
