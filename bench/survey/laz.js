// The scene's LAS records as LAZ. It codes only what they hold: single returns at a steady rate, in which
// coordinates, intensity and user data change.
import { Encoder } from "./arithmetic.js";
import { AT, lasHead, lasRecords, RECORD_BYTES } from "./las.js";

const CHUNK_POINTS = 50_000;
const CHANGED = { intensity: 16, userData: 2 };
const SINGLE_RETURN = 1;
const TIME = { firstSymbols: 6, laterSymbols: 516, usualStep: 1 };

export function lazFile(/** @type {Uint8Array} */ scene) {
  const records = lasRecords(scene);
  const chunks = [];
  for (let at = 0; at < records.length; at += CHUNK_POINTS * RECORD_BYTES) {
    chunks.push(compressChunk(records.subarray(at, at + CHUNK_POINTS * RECORD_BYTES)));
  }
  const head = lasHead(records, laszipRecord());
  const points = Buffer.concat(chunks);
  const table = new Encoder();
  for (const [i, { length }] of chunks.entries())
    table.difference("size", 1, 32, length - (chunks[i - 1]?.length ?? 0));
  const tableStart = words(head.length + 8 + points.length, 0);
  return Buffer.concat([head, tableStart, points, words(0, chunks.length), table.finish()]);
}

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const halves = (...values) => Buffer.from(Uint16Array.from(values).buffer);

function laszipRecord() {
  const [chunkedCompressor, arithmeticCoder, version] = [2, 0, 0x0202];
  // Each item is its type, size and version.
  const [point, time] = [halves(6, 20, 2), halves(7, 8, 2)];
  const noSpecialRecords = Buffer.alloc(16, 0xff);
  const settings = [halves(chunkedCompressor, arithmeticCoder, version, 0), words(0, CHUNK_POINTS), noSpecialRecords];
  const payload = Buffer.concat([...settings, halves(2), point, time]);
  const head = Buffer.alloc(54);
  head.write("laszip encoded", 2);
  head.set(halves(22204, payload.length), 18);
  return Buffer.concat([head, payload]);
}

function compressChunk(records) {
  const code = new Encoder();
  const medians = [new RunningMedian(), new RunningMedian()];
  const last = { intensity: 0, z: 0, timeStep: 0 };
  for (let before = 0, at = RECORD_BYTES; at < records.length; before = at, at += RECORD_BYTES) {
    const intensity = records.readUInt16LE(at + AT.intensity);
    const [userData, userDataBefore] = [records[at + AT.userData], records[before + AT.userData]];
    const changes =
      (intensity !== last.intensity ? CHANGED.intensity : 0) | (userData !== userDataBefore ? CHANGED.userData : 0);
    code.symbol("changes", 64, changes);
    if (changes & CHANGED.intensity) code.difference("intensity", 0, 16, intensity - last.intensity);
    if (changes & CHANGED.userData) code.symbol(`user data ${userDataBefore}`, 256, userData);

    const stepOf = (offset) => (records.readInt32LE(at + offset) - records.readInt32LE(before + offset)) | 0;
    const contextOf = (width, widest) => SINGLE_RETURN + Math.min(width & ~1, widest);
    const z = records.readInt32LE(at + 8);
    const xWidth = code.difference("x", SINGLE_RETURN, 32, medians[0].missBy(stepOf(0)));
    const yWidth = code.difference("y", contextOf(xWidth, 20), 32, medians[1].missBy(stepOf(4)));
    code.difference("z", contextOf((xWidth + yWidth) >> 1, 18), 32, z - last.z);

    // Times are compared as integers, and their low words are enough for so small a step.
    const timeStep = stepOf(AT.time);
    const isFirst = last.timeStep === 0;
    code.symbol(`time ${isFirst}`, isFirst ? TIME.firstSymbols : TIME.laterSymbols, TIME.usualStep);
    code.difference("step", isFirst ? 0 : 1, 32, timeStep - last.timeStep);
    Object.assign(last, { intensity, z, timeStep: last.timeStep || timeStep });
  }
  return Buffer.concat([records.subarray(0, RECORD_BYTES), code.finish()]);
}

/** LASzip's median of five, in which a new value takes the place of the greatest or of the least. */
class RunningMedian {
  #values = [0, 0, 0, 0, 0];
  #dropsGreatest = true;

  /** How far a value is from the median. The value is then taken in. */
  missBy(value) {
    const miss = value - this.#values[2];
    this.#values[this.#dropsGreatest ? 4 : 0] = value;
    this.#values.sort((a, b) => a - b);
    this.#dropsGreatest = this.#dropsGreatest ? miss < 0 : miss <= 0;
    return miss;
  }
}
