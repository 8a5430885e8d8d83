import { dataViewOf } from "../../../src/bytes/allocate.js";
import { Datatype, isFloat, sizeOf } from "../../../src/datatype.js";
import { counted, fail } from "../../../src/errors.js";
import type { CloudiniField, CloudiniHeader } from "./cloudini-header.js";
import { addHalves, type Halves, NumberReader, storeHalves } from "./cloudini-numbers.js";

// How a field's values are coded.
const RAW = 0;
const DIFFERENCE = 1;
/** Multiples of a resolution, whose differences wrap around in 32 bits or in 64. */
const MULTIPLE_32 = 2;
const MULTIPLE_64 = 3;
const XOR = 4;
/** Only the window of bits that differ from the value before, as in the Gorilla database. */
const GORILLA = 5;
/** Apart from the other fields, in a section that names its own mode. */
const SECTION = 6;

// The modes of a section.
const DIFFERENCES = 0;
const PALETTE = 1;
const RUNS = 2;
const RUNS_OF_STEPS = 3;

/** A field while it is read. Its halves are the value before. */
interface Track extends Halves {
  readonly coding: number;
  readonly offset: number;
  readonly size: number;
  readonly resolution: number;
  /** Gorilla's window: its lowest bit, and its length. */
  windowStart: number;
  windowBits: number;
}

/** Decodes the values of a chunk into the bytes of its points. */
export function decodeValues(values: Uint8Array, header: CloudiniHeader, points: number, target: Uint8Array): void {
  const [reader, output] = [new NumberReader(values), dataViewOf(target)];
  const tracks = tracksOf(header);
  const interleaved = tracks.filter(({ coding }) => coding !== SECTION);
  if (interleaved.length > 0) readInterleaved(reader, interleaved, output, header.pointStep);
  for (const track of tracks) if (track.coding === SECTION) readSection(reader, track, output, header.pointStep);
  if (reader.remaining > 0) fail("corrupt", `its ${counted(points, "point")} leave ${reader.remaining} bytes unread`);
}

function tracksOf(header: CloudiniHeader): Track[] {
  const { fields } = header;
  // The encoder takes three or four such fields at the start as one vector of 32-bit integers.
  const other = fields.findIndex(({ datatype, resolution }) => datatype !== Datatype.FLOAT32 || !resolution);
  const leading = other < 0 ? fields.length : other;
  const vector = header.encoding === "LOSSY" && (leading === 3 || leading === 4) ? leading : 0;
  return fields.map((field, i) => ({
    coding: i < vector ? MULTIPLE_32 : codingOf(field, header),
    offset: field.offset,
    size: sizeOf(field.datatype),
    resolution: field.resolution ?? NaN,
    low: 0,
    high: 0,
    windowStart: 0,
    windowBits: 0,
  }));
}

function codingOf({ datatype, resolution }: CloudiniField, { encoding, version }: CloudiniHeader): number {
  const isLossy = encoding === "LOSSY";
  if (encoding === "NONE" || sizeOf(datatype) === 1) return RAW;
  if (!isFloat(datatype)) return isLossy && version >= 5 ? SECTION : DIFFERENCE;
  if (isLossy && resolution) return MULTIPLE_64;
  if (datatype === Datatype.FLOAT32) return isLossy ? RAW : XOR;
  return !resolution && version >= 4 ? GORILLA : XOR;
}

function readInterleaved(reader: NumberReader, tracks: readonly Track[], output: DataView, step: number): void {
  for (let point = 0, end = output.byteLength; point < end; point += step) {
    for (let i = 0; i < tracks.length; i++) {
      const track = tracks[i];
      const { coding } = track;
      if (coding === MULTIPLE_32 || coding === MULTIPLE_64) {
        const value = readMultiple(reader, track);
        if (track.size === 4) output.setFloat32(point + track.offset, value, true);
        else output.setFloat64(point + track.offset, value, true);
        continue;
      }
      if (coding === DIFFERENCE) {
        reader.difference();
        addHalves(track, reader);
      } else {
        if (coding === GORILLA && point > 0) readWindow(reader, track);
        else reader.raw(track.size);
        track.low = coding === RAW ? reader.low : track.low ^ reader.low;
        track.high = coding === RAW ? reader.high : track.high ^ reader.high;
      }
      storeHalves(output, point + track.offset, track.size, track);
    }
  }
}

function readMultiple(reader: NumberReader, track: Track): number {
  if (!reader.differenceOrNaN()) {
    track.low = 0;
    track.high = 0;
    return NaN;
  }
  addHalves(track, reader);
  const multiple = track.coding === MULTIPLE_32 ? track.low : track.high * 2 ** 32 + (track.low >>> 0);
  return (track.size === 4 ? Math.fround(multiple) : multiple) * track.resolution;
}

/** Leaves in the reader the bits by which a float64 differs from the one before. */
function readWindow(reader: NumberReader, track: Track): void {
  reader.startBits();
  reader.low = 0;
  reader.high = 0;
  if (reader.bits(1) === 0) return;
  if (reader.bits(1) === 1) {
    const leadingZeros = reader.bits(5);
    track.windowBits = reader.bits(6) + 1;
    track.windowStart = 64 - leadingZeros - track.windowBits;
  }
  const { windowStart: start, windowBits: bits } = track;
  if (bits === 0 || start < 0) fail("corrupt", `the float64 before byte ${reader.at} has no valid window of bits`);
  const inLow = Math.max(0, Math.min(bits, 32 - start));
  reader.low = reader.bits(inLow) << start;
  reader.high = reader.bits(bits - inLow) << Math.max(0, start - 32);
}

function readSection(reader: NumberReader, track: Track, output: DataView, step: number): void {
  const { offset, size } = track;
  const end = output.byteLength;
  const mode = reader.uint8("a field's mode");
  if (mode === DIFFERENCES) {
    for (let at = offset; at < end; at += step) {
      reader.difference();
      addHalves(track, reader);
      storeHalves(output, at, size, track);
    }
  } else if (mode === PALETTE) readPalette(reader, track, output, step);
  else if (mode === RUNS || mode === RUNS_OF_STEPS) readRuns(reader, track, output, step, mode === RUNS_OF_STEPS);
  else fail("corrupt", `the field at byte ${reader.at - 1} has mode ${mode}, not one of 0 to ${RUNS_OF_STEPS}`);
}

function readPalette(reader: NumberReader, { offset, size }: Track, output: DataView, step: number): void {
  const palette = Array.from({ length: reader.uint16("a palette") }, (): Halves => {
    reader.raw(size);
    return { low: reader.low, high: reader.high };
  });
  const bits = 32 - Math.clz32(Math.max(0, palette.length - 1));
  reader.startBits();
  for (let at = offset, end = output.byteLength; at < end; at += step) {
    const value = palette[reader.bits(bits)] ?? fail("corrupt", `an index before byte ${reader.at} passes its palette`);
    storeHalves(output, at, size, value);
  }
}

function readRuns(reader: NumberReader, track: Track, output: DataView, step: number, areSteps: boolean): void {
  const start = reader.at;
  const value = { low: 0, high: 0 };
  let left = output.byteLength / step;
  let at = track.offset;
  for (let runs = reader.uint32("a count of runs"); runs > 0; runs--) {
    if (areSteps) reader.difference();
    else reader.raw(track.size);
    value.low = reader.low;
    value.high = reader.high;
    reader.varint();
    left -= reader.high === 0 ? reader.low >>> 0 : Infinity;
    if (left < 0) break;
    for (let length = reader.low; length > 0; length--, at += step) {
      if (areSteps) addHalves(track, value);
      storeHalves(output, at, track.size, areSteps ? track : value);
    }
  }
  if (left !== 0) fail("corrupt", `the runs at byte ${start} have too ${left < 0 ? "many" : "few"} values`);
}
