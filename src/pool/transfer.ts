import { allocateUnfilled, bytesOf } from "../bytes/allocate.js";

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || (value as object | null | undefined)?.constructor === Object;
}

/** The buffers behind the arrays in plain data, each once. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  // An empty array may be a constant that others share.
  if (ArrayBuffer.isView(value) && value.byteLength > 0) found.add(value.buffer as ArrayBuffer);
  else if (isContainer(value)) for (const member of Object.values(value)) buffersIn(member, found);
  return found;
}

/** The same plain data with copies of its arrays. Posting a view would copy all of the buffer behind it. */
export function withCopiedArrays<T>(value: T): T {
  return copyOf(value) as T;
}

function copyOf(value: unknown): unknown {
  if (value instanceof Uint8Array) {
    const copy = allocateUnfilled(value.length);
    copy.set(value);
    return copy;
  }
  if (ArrayBuffer.isView(value)) return Reflect.construct(value.constructor, [bytesOf(value).slice().buffer]);
  if (Array.isArray(value)) return value.map(copyOf);
  if (!isContainer(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOf(member)]));
}
