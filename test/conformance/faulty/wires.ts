import { insist, viewOf } from "./scalars.js";

const bytesIn = (kind) => globalThis[`${kind}Array`].BYTES_PER_ELEMENT;

/** Reads ROS 1 or CDR. `faults` turns on the mistakes that it names. */
export function wireReader(bytes, wire, faults = {}) {
  const isCdr = wire === "cdr";
  const view = faults.ignoresByteOffset ? new DataView(bytes.buffer) : viewOf(bytes);
  const isLittle = !isCdr || bytes[1] === 1;
  let at = isCdr ? 4 : 0;
  const take = (length) => {
    insist(at + length <= bytes.length, "cut off");
    at += length;
    return bytes.subarray(at - length, at);
  };
  const number = (kind) => {
    const size = bytesIn(kind);
    if (isCdr) at += -(at - 4) & (size - 1);
    take(size);
    return view[`get${kind}`](at - size, isLittle);
  };
  const string = () => {
    const text = take(number("Uint32"));
    return new TextDecoder("utf-8", { ignoreBOM: !faults.dropsBom }).decode(isCdr ? text.subarray(0, -1) : text);
  };
  return { take, number, string };
}

/** Writes ROS 1 or little-endian CDR. */
export function wireWriter(wire, faults = {}) {
  const isCdr = wire === "cdr";
  const parts = isCdr ? [Uint8Array.of(0, 1, 0, 0)] : [];
  let at = 0;
  const put = (bytes) => {
    parts.push(bytes);
    at += bytes.length;
  };
  const number = (kind, value) => {
    if (isCdr) put(new Uint8Array(-at & (bytesIn(kind) - 1)));
    put(new Uint8Array(globalThis[`${kind}Array`].of(value).buffer));
  };
  const string = (text) => {
    const ended = isCdr && !(faults.bareEmptyString && text === "") ? `${text}\0` : text;
    number("Uint32", faults.countsCodePoints ? [...ended].length : Buffer.byteLength(ended));
    put(Buffer.from(ended));
  };
  return { put, number, string, finish: () => Buffer.concat(parts) };
}
