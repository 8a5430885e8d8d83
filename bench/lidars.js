// Packets of an Ouster OS-1-128 and of a Hesai XT32 whose readings are all at one distance, which is how they are checked.
import { readFileSync, writeFileSync } from "node:fs";

const METRES = 12;
const ROWS = 128;

/** The Ouster's metadata. */
export const OUSTER_METADATA = JSON.stringify({
  beam_altitude_angles: Array.from({ length: ROWS }, (_, row) => 21 - row / 3),
  beam_azimuth_angles: Array.from({ length: ROWS }, (_, row) => 4.2 - 2.8 * (row % 4)),
  lidar_mode: "1024x10",
  data_format: { udp_profile_lidar: "RNG19_RFL8_SIG16_NIR16" },
});

const LIDARS = {
  ouster: { bytes: 24832, readings: 16 * ROWS, perSweep: 64, fill: fillOuster },
  hesai: { bytes: 1080, readings: 256, perSweep: 250, fill: fillHesai },
};

/** Whole sweeps of packets back to back, with at least this many readings. @returns {import("./types.js").Input} */
export function lidarPackets(/** @type {"ouster" | "hesai"} */ maker, /** @type {number} */ points) {
  const { bytes, readings, perSweep, fill } = LIDARS[maker];
  const count = perSweep * Math.ceil(points / readings / perSweep);
  function make(path) {
    const data = Buffer.alloc(count * bytes);
    for (let n = 0; n < count; n++) fill(data.subarray(n * bytes), n);
    writeFileSync(path, data);
  }
  return { name: `${points}.${maker}`, points, make };
}

/** The packets of such a file, a turn at a time. */
export function readTurns(/** @type {string} */ maker, /** @type {string} */ path) {
  const { bytes, perSweep } = LIDARS[maker];
  const data = new Uint8Array(readFileSync(path));
  const packet = (n) => data.subarray(n * bytes, (n + 1) * bytes);
  return Array.from({ length: data.length / bytes / perSweep }, (_, turn) =>
    Array.from({ length: perSweep }, (_, n) => packet(turn * perSweep + n)),
  );
}

/** Throws unless every reading became a point at its distance. */
export function checkSphere(_truth, /** @type {import("./types.js").Request} */ { task, input, output }) {
  const [x, y, z] = ["x", "y", "z"].map(
    (name) => new Float32Array(new Uint8Array(readFileSync(`${output}.${name}`)).buffer),
  );
  const expected = readTurns(task, input).flat().length * LIDARS[task].readings;
  if (x.length !== expected) throw new Error(`gave ${x.length} points, not ${expected}`);
  const stray = x.findIndex((_, i) => !(Math.abs(Math.hypot(x[i], y[i], z[i]) - METRES) < 0.02));
  if (stray >= 0) throw new Error(`point ${stray} is not ${METRES} m away`);
}

function fillOuster(data, n) {
  data.writeUInt32LE(1 + 65536 * (n >> 6));
  for (let column = 16 * n, at = 32; column < 16 * (n + 1); column++, at += 12 + 12 * ROWS) {
    data.writeBigUInt64LE(BigInt(1 + column) * 97_656n, at);
    data.writeUInt32LE(65536 + (column % 1024), at + 8);
    for (let row = 0; row < ROWS; row++) {
      data.writeUInt32LE(METRES * 1000, at + 12 + 12 * row);
      data.fill(column + row, at + 16 + 12 * row, at + 22 + 12 * row);
    }
  }
}

function fillHesai(data, n) {
  data.set([0xee, 0xff, 6, 1, 0, 0, 32, 8, 0, 4]);
  for (let block = 0; block < 8; block++) {
    data.writeUInt16LE((18 * (8 * n + block)) % 36000, 12 + 130 * block);
    for (let i = 0; i < 32; i++) data.writeUInt32LE(METRES * 250 + 65536 * ((n + i) % 256), 14 + 130 * block + 4 * i);
  }
  data[1062] = 0x37;
  data[1070] = Math.floor(n / 2500) % 60;
  data.writeUInt32LE(400 * (n % 2500), 1071);
}
