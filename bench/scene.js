// A 64-ring lidar that drives down a street of parked cars. The same count always gives the same points.
import { closeSync, openSync, writeFileSync } from "node:fs";

const FLOAT32 = 7;
const UINT16 = 4;

export const POINT_STEP = 18;
export const FIELDS = [
  { name: "x", offset: 0, datatype: FLOAT32, count: 1 },
  { name: "y", offset: 4, datatype: FLOAT32, count: 1 },
  { name: "z", offset: 8, datatype: FLOAT32, count: 1 },
  { name: "intensity", offset: 12, datatype: FLOAT32, count: 1 },
  { name: "ring", offset: 16, datatype: UINT16, count: 1 },
];

const RINGS = 64;
const SWEEP_POINTS = RINGS * 1875;
const LOWEST_RING = (-24.8 * Math.PI) / 180;
const RING_SPACING = (0.425 * Math.PI) / 180;

// Metres.
const SENSOR_HEIGHT = 1.73;
const ADVANCE_PER_SWEEP = 0.83;
const STREET = { halfWidth: 11, halfLength: 90 };
const CAR = { length: 4.4, width: 1.8, height: 1.5, spacing: 9, kerb: 3.5 };
const RANGE_NOISE = 0.02;
const RANGE_UNIT = 0.002;

const REFLECTIVITY = { road: 25, facade: 70, car: 140 };

/** Writes the scene's first `count` points to `path`, packed as `FIELDS` says, little-endian. */
export function writeScene(/** @type {string} */ path, /** @type {number} */ count) {
  const noise = noiseSource();
  const sweep = new DataView(new ArrayBuffer(SWEEP_POINTS * POINT_STEP));
  const file = openSync(path, "w");
  for (let first = 0; first < count; first += SWEEP_POINTS) {
    const points = Math.min(SWEEP_POINTS, count - first);
    castSweep(sweep, points, carsAround((first / SWEEP_POINTS) * ADVANCE_PER_SWEEP), noise);
    writeFileSync(file, new Uint8Array(sweep.buffer, 0, points * POINT_STEP));
  }
  closeSync(file);
}

/** One field of packed points, as float32, which holds every ring number too. */
export function columnOf(/** @type {Uint8Array} */ data, /** @type {(typeof FIELDS)[number]} */ field) {
  const bytes = new DataView(data.buffer, data.byteOffset, data.length);
  const values = new Float32Array(data.length / POINT_STEP);
  for (let i = 0, at = field.offset; i < values.length; i++, at += POINT_STEP) {
    values[i] = field.datatype === UINT16 ? bytes.getUint16(at, true) : bytes.getFloat32(at, true);
  }
  return values;
}

function castSweep(out, points, cars, noise) {
  for (let i = 0; i < points; i++) {
    const ring = i % RINGS;
    const azimuth = (2 * Math.PI * (i + 0.5)) / SWEEP_POINTS;
    const elevation = LOWEST_RING + ring * RING_SPACING;
    const dx = Math.cos(elevation) * Math.cos(azimuth);
    const dy = Math.cos(elevation) * Math.sin(azimuth);
    const dz = Math.sin(elevation);

    const road = dz < 0 ? -SENSOR_HEIGHT / dz : Infinity;
    const facade = Math.min(STREET.halfWidth / Math.abs(dy), STREET.halfLength / Math.abs(dx));
    const car = distanceToCar(cars, dx, dy, dz);
    const distance = Math.min(road, facade, car);
    const reflectivity =
      distance === car ? REFLECTIVITY.car : distance === road ? REFLECTIVITY.road : REFLECTIVITY.facade;

    const range = Math.round((distance + RANGE_NOISE * noise()) / RANGE_UNIT) * RANGE_UNIT;
    const at = i * POINT_STEP;
    out.setFloat32(at, range * dx, true);
    out.setFloat32(at + 4, range * dy, true);
    out.setFloat32(at + 8, range * dz, true);
    out.setFloat32(at + 12, Math.round(reflectivity * (1 + 0.15 * noise())), true);
    out.setUint16(at + 16, ring, true);
  }
}

/** Where each car along the kerb begins, relative to the sensor. */
function carsAround(travelled) {
  return Array.from({ length: 10 }, (_, i) => (i - 4) * CAR.spacing - (travelled % CAR.spacing));
}

/** The slab test. Both kerbs hold the same row of cars, so the ray is mirrored to one side. */
function distanceToCar(cars, dx, dy, dz) {
  const roof = (CAR.height - SENSOR_HEIGHT) / dz;
  if (roof < 0) return Infinity;
  const entersRow = Math.max(CAR.kerb / Math.abs(dy), roof);
  const leavesRow = Math.min((CAR.kerb + CAR.width) / Math.abs(dy), -SENSOR_HEIGHT / dz);
  if (entersRow > leavesRow) return Infinity;
  let nearest = Infinity;
  for (const start of cars) {
    const rear = start / dx;
    const front = (start + CAR.length) / dx;
    const enters = Math.max(entersRow, Math.min(rear, front));
    if (enters <= Math.min(leavesRow, Math.max(rear, front))) nearest = Math.min(nearest, enters);
  }
  return nearest;
}

/** Seeded noise with a bell's shape, mean 0 and variance 1: the sum of three uniform draws. */
function noiseSource() {
  let state = 0x2545f491;
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
  return () => uniform() + uniform() + uniform();
}
