import { fail, PointfieldError } from "../errors.js";

/** Zeroed bytes, or a `PointfieldError` where the runtime cannot hold that many in one piece. */
export function allocate(length: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new PointfieldError("limit", `cannot hold ${length} bytes in one piece of memory`, { cause });
  }
}

/** Like `allocate`, for bytes that will all be overwritten. Node then need not clear them first. */
export function allocateUnfilled(length: number): Uint8Array<ArrayBuffer> {
  const isWorthIt = length >= 2 ** 14 && length < 2 ** 31 && typeof process === "object" && process.versions?.node;
  return isWorthIt ? new Uint8Array(Buffer.allocUnsafeSlow(length).buffer) : allocate(length);
}

/** The pieces end to end. A single piece is returned as it is, not copied. */
export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const filled = pieces.filter((piece) => piece.length > 0);
  if (filled.length === 1) return filled[0];
  const whole = allocateUnfilled(filled.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of filled) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** A `DataView` of exactly these bytes. */
export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The bytes behind a buffer or a view, as a plain `Uint8Array`: a Node `Buffer`'s `slice` would not copy. */
export function bytesOf(data: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (data?.constructor === Uint8Array) return data as Uint8Array;
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (typeof data?.byteLength !== "number") fail("bad-argument", `expected bytes, not ${typeof data}`);
  return new Uint8Array(data);
}
