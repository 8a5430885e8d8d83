import { bytesOf } from "../bytes/allocate.js";
import { arrayOver, type Column, Datatype, sizeOf } from "../datatype.js";
import { type Field, fieldSize, valueType } from "../field.js";

/** Reads the value at a byte offset. */
export type Load = (view: DataView, at: number) => unknown;

/** Makes a copy behave as the bytes themselves would. `refresh` reads it anew, and `flush` writes it back. */
export type Sync = (copy: Column, refresh: () => void, flush: () => void) => Column;

/** A closure for each datatype, so that the engine inlines one plain DataView call into the user's loop. */
export function scalarLoad(datatype: Datatype, littleEndian: boolean): Load {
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

/** How to read a field. An array is a live typed array, or else a copy, which `sync` may tie to the cloud's bytes. */
export function loadOf(field: Field, littleEndian: boolean, sync?: Sync): Load {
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
    if (!sync) return copy;
    const refresh = (): void => bytesOf(copy).set(reorder(stored.slice()));
    return sync(copy, refresh, () => stored.set(reorder(bytesOf(copy).slice())));
  };
}
