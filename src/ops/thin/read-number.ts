import { Datatype } from "../../datatype.js";

const { INT8, INT16, UINT16, INT32, UINT32, FLOAT32, FLOAT64, INT64, UINT64 } = Datatype;

/** One value as a double. It is small enough to inline, so that a loop over float32 pays nothing for the rest. */
export function readNumber(view: DataView, at: number, datatype: number, little: boolean): number {
  if (datatype === FLOAT32) return view.getFloat32(at, little);
  return datatype === FLOAT64 ? view.getFloat64(at, little) : readInteger(view, at, datatype, little);
}

function readInteger(view: DataView, at: number, datatype: number, little: boolean): number {
  if (datatype === INT8) return view.getInt8(at);
  if (datatype === INT16) return view.getInt16(at, little);
  if (datatype === UINT16) return view.getUint16(at, little);
  if (datatype === INT32) return view.getInt32(at, little);
  if (datatype === UINT32) return view.getUint32(at, little);
  if (datatype === INT64) return Number(view.getBigInt64(at, little));
  return datatype === UINT64 ? Number(view.getBigUint64(at, little)) : view.getUint8(at);
}
