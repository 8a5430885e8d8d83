import { pointType } from "../../../src/typed/point-type.js";
import type { OusterFormat, VelodyneLaser } from "../../shared/lidar/lasers.js";
import type { Columns } from "./columns.js";
import { PIXEL_BYTES } from "./packet.js";

/** Which return of each pixel an image holds. */
export type Echo = "first" | "second" | "strongest" | "last";

/** Where a return's values lie in a pixel, in bytes. Profiles with a low data rate have no signal. */
type Places = readonly [range: number, reflectivity: number, signal: number, nearInfrared: number];

// By the size of a pixel: the first return, and any second.
const PLACES: Readonly<Record<number, readonly Places[]>> = {
  4: [[0, 2, 0, 3]],
  8: [
    [0, 2, 0, 3],
    [4, 6, 0, 3],
  ],
  12: [[0, 4, 6, 8]],
  16: [
    [0, 3, 8, 12],
    [4, 7, 10, 12],
  ],
};

/** The driver's fields without the 16 bytes that PCL pads them with: most of a sweep's time goes to getting its memory. */
export const OUSTER_POINT = /* @__PURE__ */ pointType(
  {
    x: "float32",
    y: "float32",
    z: "float32",
    intensity: "float32",
    t: "uint32",
    reflectivity: "uint16",
    ring: "uint16",
    ambient: "uint16",
    range: "uint32",
  },
  { pointStep: 32 },
);

// That layout, in words.
const [X, Y, Z, INTENSITY, T, REFLECTIVITY_AND_RING, AMBIENT, RANGE, POINT_WORDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
// Columns go in groups whose pixels and points both stay in the cache, although one is by column and the other by row.
const GROUP = 16;
const HEAD_NUMBERS = 9;

const headsByFormat = new WeakMap<OusterFormat, Float64Array>();

/** For each column, in the sensor frame and for millimetres: the directions ahead and to the left, and the beams' origin. */
function headsOf(format: OusterFormat): Float64Array {
  const known = headsByFormat.get(format);
  if (known) return known;
  const {
    columns,
    lidarToSensor: m,
    beamOrigin: [out, up],
  } = format;
  const heads = new Float64Array(columns * HEAD_NUMBERS);
  for (let id = 0; id < columns; id++) {
    const angle = 2 * Math.PI * (1 - id / columns);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let axis = 0; axis < 3; axis++) {
      const [x, y, z, shift] = m.slice(4 * axis, 4 * axis + 4).map((value) => value / 1000);
      const ahead = x * cos + y * sin;
      heads.set([ahead, y * cos - x * sin, ahead * out + z * up + shift], id * HEAD_NUMBERS + 3 * axis);
    }
  }
  headsByFormat.set(format, heads);
  return heads;
}

/** Fills `image` with the destaggered points of one return. */
export function unpackImage(
  image: Uint8Array,
  { packets, offsets, times }: Columns,
  lasers: readonly VelodyneLaser[],
  format: OusterFormat,
  echo: Echo,
  { min, max }: { min: number; max: number },
): void {
  const floats = new Float32Array(image.buffer, image.byteOffset, image.length / 4);
  const words = new Uint32Array(image.buffer, image.byteOffset, image.length / 4).fill(0);
  const { columns, lidarToSensor: m } = format;
  const pixelBytes = PIXEL_BYTES.get(format.profile) as number;
  const [first, second] = PLACES[pixelBytes];
  const isLowRate = pixelBytes <= 8;
  const mask = isLowRate ? 0x7fff : format.profile === "LEGACY" ? 0xfffff : 0x7ffff;
  const scale = isLowRate ? 3 : 0;
  const competes = echo === "strongest" || echo === "last";
  const fixed = echo === "second" ? second : first;
  const heads = headsOf(format);
  const toBeam = Math.hypot(format.beamOrigin[0], format.beamOrigin[1]);
  const nearest = Math.max(1, Math.min(Math.ceil(min * 1000), 2 ** 30)) | 0;
  const farthest = Math.max(0, Math.min(Math.floor(max * 1000), 2 ** 30)) | 0;
  const beams = lasers.map(({ elevation, rotation }, row) => ({
    ahead: Math.cos(elevation) * Math.cos(rotation),
    left: Math.cos(elevation) * Math.sin(rotation),
    up: Math.sin(elevation) / 1000,
    shift: (((format.pixelShifts[row] % columns) + columns) % columns) | 0,
  }));

  for (let group = 0; group < columns; group += GROUP) {
    const end = Math.min(group + GROUP, columns);
    for (let row = 0; row < beams.length; row++) {
      const { ahead, left, up, shift } = beams[row];
      const upX = up * m[2];
      const upY = up * m[6];
      const upZ = up * m[10];
      for (let id = group; id < end; id++) {
        const to = (row * columns + (id + shift < columns ? id + shift : id + shift - columns)) * POINT_WORDS;
        const view = packets[id];
        let range = 0;
        let reflectivity = 0;
        if (view !== undefined) {
          const at = offsets[id] + row * pixelBytes;
          const places = competes ? winnerOf(view, at, first, second, mask, echo) : fixed;
          range = (view.getInt32(at + places[0], true) & mask) << scale;
          reflectivity = view.getUint8(at + places[1]);
          if (!isLowRate) floats[to + INTENSITY] = view.getUint16(at + places[2], true);
          words[to + T] = times[id];
          words[to + AMBIENT] = isLowRate ? view.getUint8(at + places[3]) << 4 : view.getUint16(at + places[3], true);
          words[to + RANGE] = range;
        }
        words[to + REFLECTIVITY_AND_RING] = reflectivity | (row << 16);
        const distance = range >= nearest && range <= farthest ? range - toBeam : Number.NaN;
        const head = id * HEAD_NUMBERS;
        floats[to + X] = distance * (ahead * heads[head] + left * heads[head + 1] + upX) + heads[head + 2];
        floats[to + Y] = distance * (ahead * heads[head + 3] + left * heads[head + 4] + upY) + heads[head + 5];
        floats[to + Z] = distance * (ahead * heads[head + 6] + left * heads[head + 7] + upZ) + heads[head + 8];
      }
    }
  }
}

// Without a signal, the reflectivity tells which is stronger.
function winnerOf(view: DataView, at: number, first: Places, second: Places, mask: number, echo: Echo): Places {
  const score = (places: Places): number => {
    const range = view.getInt32(at + places[0], true) & mask;
    if (range === 0 || echo === "last") return range;
    return 1 + (places[2] ? view.getUint16(at + places[2], true) : view.getUint8(at + places[1]));
  };
  return score(second) > score(first) ? second : first;
}
