import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import { fieldSize, type Layout } from "../../src/field.js";
import { copyRuns, type Run } from "../../src/kernels/copy.js";
import type { Rows } from "../../src/kernels/read-rows.js";
import { AXES, type Attribute, type Scaling } from "./attributes.js";

// Every point format starts with x, y, z, the intensity and two bytes of bit fields. One loop unpacks that core,
// and the other attributes follow one by one, while a block of points is still in cache.

/** Where the core's members lie in a record, and where it ends. */
const STORED = { x: 0, y: 4, z: 8, intensity: 12, returns: 14, flags: 15, end: 16 };
/** Where they lie in a point. The flags follow the two or four fields that come from the byte of returns. */
const UNPACKED = { x: 0, y: 8, z: 16, intensity: 24, returns: 26 };
const BLOCK_POINTS = 2048;

/** Turns records into points. `layout` is packed, and starts with a field for each attribute. */
export function createUnpacker(
  attributes: readonly Attribute[],
  recordLength: number,
  { fields, pointStep }: Layout,
): (records: Rows) => Uint8Array {
  const grid = Float64Array.from(
    attributes.slice(0, AXES.length).flatMap(({ scalings = [] }) => [scalings[0].scale, scalings[0].offset]),
  );
  const [returns, flags] = [STORED.returns, STORED.flags].map((at) => spreadBits(attributes, at));
  const flagsAt = fields[attributes.findIndex(({ offset }) => offset === STORED.flags)].offset;
  const steps = { fromStep: recordLength, toStep: pointStep, swap: 1 };
  const runs: Run[] = [];
  const scaled: [Run, Datatype, Scaling][] = [];
  for (const [i, attribute] of attributes.entries()) {
    const { offset: from, datatype, scalings } = attribute;
    if (from < STORED.end) continue;
    const [to, size] = [fields[i].offset, sizeOf(datatype)];
    if (!scalings) runs.push({ ...steps, from, to, size: fieldSize(attribute) });
    for (const [element, scaling] of scalings?.entries() ?? []) {
      scaled.push([{ ...steps, from: from + size * element, to: to + 8 * element, size }, datatype, scaling]);
    }
  }

  return ({ count, data: records }) => {
    const points = allocateUnfilled(count * pointStep);
    for (let first = 0; first < count; first += BLOCK_POINTS) {
      const length = Math.min(BLOCK_POINTS, count - first);
      const [source, target] = [records.subarray(first * recordLength), points.subarray(first * pointStep)];
      const [input, output] = [dataViewOf(source), dataViewOf(target)];
      unpackCore(input, recordLength, output, pointStep, length, grid, returns, flags, flagsAt);
      copyRuns(source, target, runs, length);
      for (const [run, datatype, scaling] of scaled) unscale(input, output, run, datatype, scaling, length);
    }
    return points;
  };
}

/** For each value of the byte at `offset`, two words that hold its bit fields as a byte each. */
function spreadBits(attributes: readonly Attribute[], offset: number): Int32Array {
  const parts = attributes.flatMap((attribute) => (attribute.offset === offset && attribute.bits) || []);
  const words = new Int32Array(2 * 256);
  for (const [i, { shift, mask }] of parts.entries()) {
    for (let byte = 0; byte < 256; byte++) words[2 * byte + (i >> 2)] |= ((byte >> shift) & mask) << (8 * (i & 3));
  }
  return words;
}

// Whole words are written, and what they have to spare is overwritten by the fields that follow.
function unpackCore(
  input: DataView,
  recordLength: number,
  output: DataView,
  pointStep: number,
  count: number,
  grid: Float64Array,
  returns: Int32Array,
  flags: Int32Array,
  flagsAt: number,
): void {
  const [xScale, xOffset, yScale, yOffset, zScale, zOffset] = [grid[0], grid[1], grid[2], grid[3], grid[4], grid[5]];
  for (let from = 0, to = 0; count-- > 0; from += recordLength, to += pointStep) {
    output.setFloat64(to + UNPACKED.x, input.getInt32(from + STORED.x, true) * xScale + xOffset, true);
    output.setFloat64(to + UNPACKED.y, input.getInt32(from + STORED.y, true) * yScale + yOffset, true);
    output.setFloat64(to + UNPACKED.z, input.getInt32(from + STORED.z, true) * zScale + zOffset, true);
    output.setUint16(to + UNPACKED.intensity, input.getUint16(from + STORED.intensity, true), true);
    output.setInt32(to + UNPACKED.returns, returns[2 * input.getUint8(from + STORED.returns)], true);
    const entry = 2 * input.getUint8(from + STORED.flags);
    output.setInt32(to + flagsAt, flags[entry], true);
    output.setInt32(to + flagsAt + 4, flags[entry + 1], true);
  }
}

function unscale(
  input: DataView,
  output: DataView,
  { from, fromStep, to, toStep }: Run,
  datatype: Datatype,
  { scale, offset }: Scaling,
  count: number,
): void {
  for (; count-- > 0; from += fromStep, to += toStep) {
    output.setFloat64(to, readInteger(input, from, datatype) * scale + offset, true);
  }
}

function readInteger(view: DataView, at: number, datatype: Datatype): number {
  if (datatype === Datatype.INT32) return view.getInt32(at, true);
  if (datatype === Datatype.INT16) return view.getInt16(at, true);
  if (datatype === Datatype.UINT16) return view.getUint16(at, true);
  if (datatype === Datatype.UINT32) return view.getUint32(at, true);
  return datatype === Datatype.INT8 ? view.getInt8(at) : view.getUint8(at);
}
