// The scene as LAS 1.2, point format 1, written from the specification. `user_data` holds the ring.
import { columnOf, FIELDS } from "../scene.js";

export const RECORD_BYTES = 28;
export const AT = { intensity: 12, returns: 14, userData: 17, time: 20 };
/** Metres. */
export const GRID_STEP = 0.001;

const HEADER_BYTES = 227;
const FIRST_OF_ONE = 0b001_001;
const START_SECONDS = 400_000;
const POINTS_PER_SECOND = 1_200_000;

/** The point records of packed points. */
export function lasRecords(/** @type {Uint8Array} */ scene) {
  const [x, y, z, intensity, ring] = FIELDS.map((field) => columnOf(scene, field));
  const records = Buffer.alloc(x.length * RECORD_BYTES);
  for (let i = 0, at = 0; i < x.length; i++, at += RECORD_BYTES) {
    for (const [axis, values] of [x, y, z].entries()) {
      records.writeInt32LE(Math.round(values[i] / GRID_STEP), at + 4 * axis);
    }
    records.writeUInt16LE(intensity[i], at + AT.intensity);
    records[at + AT.returns] = FIRST_OF_ONE;
    records[at + AT.userData] = ring[i];
    records.writeDoubleLE(START_SECONDS + i / POINTS_PER_SECOND, at + AT.time);
  }
  return records;
}

/** All that comes before the points. With LASzip's variable-length record, it declares them compressed. */
export function lasHead(/** @type {Buffer} */ records, /** @type {Buffer} */ laszip = Buffer.alloc(0)) {
  const isCompressed = laszip.length > 0;
  const head = Buffer.alloc(HEADER_BYTES);
  head.write("LASF");
  head.set([1, 2], 24);
  head.writeUInt16LE(HEADER_BYTES, 94);
  head.writeUInt32LE(HEADER_BYTES + laszip.length, 96);
  head.writeUInt32LE(isCompressed ? 1 : 0, 100);
  head[104] = isCompressed ? 0x81 : 1;
  head.writeUInt16LE(RECORD_BYTES, 105);
  for (const at of [107, 111]) head.writeUInt32LE(records.length / RECORD_BYTES, at);
  for (const axis of [0, 1, 2]) {
    let [least, greatest] = [Infinity, -Infinity];
    for (let at = 4 * axis; at < records.length; at += RECORD_BYTES) {
      least = Math.min(least, records.readInt32LE(at));
      greatest = Math.max(greatest, records.readInt32LE(at));
    }
    head.writeDoubleLE(GRID_STEP, 131 + 8 * axis);
    head.writeDoubleLE(greatest * GRID_STEP, 179 + 16 * axis);
    head.writeDoubleLE(least * GRID_STEP, 187 + 16 * axis);
  }
  return Buffer.concat([head, laszip]);
}

export function lasFile(/** @type {Uint8Array} */ scene) {
  const records = lasRecords(scene);
  return Buffer.concat([lasHead(records), records]);
}
