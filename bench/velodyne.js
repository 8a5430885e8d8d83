// Data packets of a VLP-16 that stands in a round room, whose wall is how a decoder's points are checked.
import { readFileSync, writeFileSync } from "node:fs";

const PACKET_BYTES = 1206;
const READINGS = 384;
const PACKETS_PER_SWEEP = 75;
const WALL_METRES = 12;

/** Packets back to back, with about this many readings. @returns {import("./types.js").Input} */
export function velodynePackets(/** @type {number} */ points) {
  const count = Math.ceil(points / READINGS);
  const make = (path) => writeFileSync(path, Buffer.concat(Array.from({ length: count }, (_, n) => packet(n))));
  return { name: `${points}.vlp16`, points, make };
}

/** The packets of such a file, a turn at a time. */
export function readSweeps(/** @type {string} */ path) {
  const bytes = readFileSync(path);
  const sweeps = [];
  for (let n = 0; n * PACKET_BYTES < bytes.length; n++) {
    if (n % PACKETS_PER_SWEEP === 0) sweeps.push([]);
    sweeps.at(-1).push(new Uint8Array(bytes.buffer, bytes.byteOffset + n * PACKET_BYTES, PACKET_BYTES));
  }
  return sweeps;
}

/** The x and y of clouds whose points start with them. */
export function groundColumns(/** @type {{ data: Uint8Array, width: number }[]} */ clouds) {
  const axis = (offset) =>
    clouds.flatMap(({ data, width }) => {
      const view = new DataView(data.buffer, data.byteOffset, data.length);
      return Array.from({ length: width }, (_, i) => view.getFloat32((i * data.length) / width + offset, true));
    });
  return { x: axis(0), y: axis(4) };
}

/** Throws unless every reading became a point on the wall, near its block's azimuth. */
export function checkWall(_truth, /** @type {import("./types.js").Request} */ { input, output }) {
  const [x, y] = ["x", "y"].map((name) => new Float32Array(new Uint8Array(readFileSync(`${output}.${name}`)).buffer));
  const expected = readSweeps(input).flat().length * READINGS;
  if (x.length !== expected) throw new Error(`gave ${x.length} points, not ${expected}`);
  for (let i = 0; i < expected; i++) {
    const angle = (-azimuthOf(i >> 5) * Math.PI) / 18000;
    const isOnWall = Math.abs(Math.hypot(x[i], y[i]) - WALL_METRES) < 0.002;
    const aside = Math.hypot(x[i] - WALL_METRES * Math.cos(angle), y[i] - WALL_METRES * Math.sin(angle));
    if (!(isOnWall && aside < 0.1)) throw new Error(`point ${i} is at ${x[i]}, ${y[i]}, which is not its place`);
  }
}

const azimuthOf = (block) => (40 * block) % 36000;

function packet(n) {
  const data = Buffer.alloc(PACKET_BYTES);
  for (let block = 0; block < 12; block++) {
    data.writeUInt16BE(0xffee, 100 * block);
    data.writeUInt16LE(azimuthOf(12 * n + block), 100 * block + 2);
    for (let i = 0; i < 32; i++) {
      const elevation = (((i % 16) - (i % 2 ? 0 : 15)) * Math.PI) / 180;
      data.writeUInt16LE(Math.round(WALL_METRES / Math.cos(elevation) / 0.002), 100 * block + 4 + 3 * i);
      data[100 * block + 6 + 3 * i] = (n + block + i) % 256;
    }
  }
  data.writeUInt32LE((n * 1327) % 3600e6, 1200);
  data.set([0x37, 0x22], 1204);
  return data;
}
