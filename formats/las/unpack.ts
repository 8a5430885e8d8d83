import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import { fieldSize, type Layout } from "../../src/field.js";
import { copyRuns, mergeNeighbours, type Run } from "../../src/kernels/copy.js";
import type { Rows } from "../../src/kernels/read-rows.js";
import { type Attribute, AXES } from "./attributes.js";
import { type LasKernel, lasKernel } from "./kernel.js";
import { FLAG_WORDS, POINTS, RECORDS, RETURN_WORDS, WIDEST } from "./kernel-memory.js";

/** An attribute, and its way from a record to a point. */
type Move = Run & { attribute: Attribute };

/** Unpacks a block of records into its points. */
type Unpack = (records: Uint8Array, points: Uint8Array, count: number) => void;

// Attributes are unpacked one by one, and a block stays in cache meanwhile.
const BLOCK_POINTS = 1024;
/** Every record starts with x, y, z, the intensity and these two bytes of bit fields. */
const CORE = { returns: 14, flags: 15, end: 16 };

/** Turns records into points. The layout is packed, and starts with a field for each attribute. */
export function createUnpacker(
  attributes: readonly Attribute[],
  recordLength: number,
  { fields, pointStep }: Layout,
): (records: Rows) => Uint8Array {
  const moves = attributes.map((attribute, i): Move => {
    const steps = { fromStep: recordLength, toStep: pointStep };
    return { attribute, from: attribute.offset, to: fields[i].offset, ...steps, size: fieldSize(attribute), swap: 1 };
  });
  const kernel = Math.max(recordLength, pointStep) <= WIDEST ? lasKernel() : undefined;
  const unpack = kernel ? byKernel(kernel, moves) : plainly(moves);
  return ({ count, data: records }) => {
    const points = allocateUnfilled(count * pointStep);
    for (let first = 0; first < count; first += BLOCK_POINTS) {
      const end = Math.min(count, first + BLOCK_POINTS);
      const block = records.subarray(first * recordLength, end * recordLength);
      unpack(block, points.subarray(first * pointStep, end * pointStep), end - first);
    }
    return points;
  };
}

function isCopied({ attribute }: Move): boolean {
  return !attribute.bits && !attribute.scalings;
}

function plainly(moves: readonly Move[]): Unpack {
  const [copied, computed] = [moves.filter(isCopied), moves.filter((move) => !isCopied(move))];
  return (records, points, count) => {
    copyRuns(records, points, copied, count);
    for (const move of computed) compute(dataViewOf(records), dataViewOf(points), move, count);
  };
}

function byKernel({ memory, unpackCore, copyRun }: LasKernel, moves: readonly Move[]): Unpack {
  const [{ fromStep, toStep }] = moves;
  const grid = moves.slice(0, AXES.length).flatMap(({ attribute: { scalings = [] } }) => scalings);
  const numbers = grid.flatMap(({ scale, offset }) => [scale, offset]);
  const [returns, flags] = [CORE.returns, CORE.flags].map((at) => moves.filter(({ from }) => from === at));
  const [returnWords, flagWords] = [returns, flags].map(spreadBits);
  const rest = moves.filter(({ from }) => from >= CORE.end);
  const copied = mergeNeighbours(rest.filter(isCopied));
  const unscale = plainly(rest.filter((move) => !isCopied(move)));
  return (records, points, count) => {
    memory.set(returnWords, RETURN_WORDS);
    memory.set(flagWords, FLAG_WORDS);
    memory.set(records, RECORDS);
    unpackCore(RECORDS, fromStep, POINTS, toStep, count, flags[0].to, ...numbers);
    for (const { from, to, size } of copied) copyRun(RECORDS + from, fromStep, POINTS + to, toStep, count, size);
    points.set(memory.subarray(POINTS, POINTS + points.length));
    unscale(records, points, count);
  };
}

/** For each value of a byte, eight bytes that start with its bit fields. */
function spreadBits(moves: readonly Move[]): Uint8Array {
  const words = new Uint8Array(8 * 256);
  for (const [i, { shift, mask }] of moves.flatMap(({ attribute }) => attribute.bits ?? []).entries()) {
    for (let byte = 0; byte < 256; byte++) words[8 * byte + i] = (byte >> shift) & mask;
  }
  return words;
}

function compute(input: DataView, output: DataView, move: Move, count: number): void {
  const { from, fromStep, to, toStep } = move;
  const { datatype, bits, scalings = [] } = move.attribute;
  if (bits) {
    const { shift, mask } = bits;
    for (let i = 0; i < count; i++) {
      output.setUint8(to + i * toStep, (input.getUint8(from + i * fromStep) >> shift) & mask);
    }
  }
  for (let element = 0; element < scalings.length; element++) {
    const { scale, offset } = scalings[element];
    const start = from + element * sizeOf(datatype);
    for (let i = 0; i < count; i++) {
      const stored = readInteger(input, start + i * fromStep, datatype);
      output.setFloat64(to + 8 * element + i * toStep, stored * scale + offset, true);
    }
  }
}

function readInteger(view: DataView, at: number, datatype: Datatype): number {
  if (datatype === Datatype.INT32) return view.getInt32(at, true);
  if (datatype === Datatype.INT16) return view.getInt16(at, true);
  if (datatype === Datatype.UINT16) return view.getUint16(at, true);
  if (datatype === Datatype.UINT32) return view.getUint32(at, true);
  return datatype === Datatype.INT8 ? view.getInt8(at) : view.getUint8(at);
}
