// Writes examples/sample.bag: three sweeps of a 32-ring lidar that drives past parked cars in a yard.
// The README's picture is then: pointfield convert examples/sample.bag docs/sample.png --index 0 --size 1200x720
import { createCloud, VelodyneXYZIRT, writeRecording } from "pointfield/node";

const RINGS = 32;
const FIRINGS = 360;
const SWEEP_SECONDS = 0.1;
const START = 1_700_000_000_000_000_000n;

const GROUND = -1.8;

// Each is two corners in metres and a reflectivity. The first is the yard, which is seen from inside.
const YARD = { from: [-10, -7.5, GROUND], to: [11, 7.5, 30] };
const car = (x, y, intensity) => [
  { from: [x, y, GROUND + 0.2], to: [x + 4, y + 1.7, -1], intensity },
  { from: [x + 0.9, y + 0.1, -1], to: [x + 3, y + 1.6, -0.4], intensity: intensity - 30 },
];
const post = (x, y) => ({ from: [x, y, GROUND], to: [x + 0.3, y + 0.3, 2], intensity: 220 });
const BOXES = [
  ...car(3.4, 2, 200),
  ...car(-4.5, 4.4, 170),
  { from: [6, -4.6, GROUND], to: [7.6, -3, 0.2], intensity: 180 },
  { from: [6.2, -2.9, GROUND], to: [7.2, -1.9, -0.9], intensity: 150 },
  post(1.2, 5.5),
  post(-6.5, 2.5),
  post(1.5, -5.5),
];

/** The yard has a road with a crossing, verges, and walls that are paler toward the top. */
function yardIntensity([x, y, z]) {
  if (z > GROUND + 0.01) return 60 + 4 * Math.round(7 * (z - GROUND));
  if (Math.abs(y) > 3.8) return 90;
  const isStripe = x > -7.5 && x < -4.5 && Math.floor(y / 0.7) % 2 === 0;
  return isStripe || Math.abs(y) > 3.55 ? 200 : 45;
}

/** The distances at which a ray enters and leaves a box. */
function crossing({ from, to }, origin, direction) {
  const ends = direction.map((d, axis) => [(from[axis] - origin[axis]) / d, (to[axis] - origin[axis]) / d]);
  return [Math.max(...ends.map((pair) => Math.min(...pair))), Math.min(...ends.map((pair) => Math.max(...pair)))];
}

function castRay(origin, direction) {
  const range = crossing(YARD, origin, direction)[1];
  let hit = { range, intensity: yardIntensity(direction.map((d, axis) => origin[axis] + d * range)) };
  for (const box of BOXES) {
    const [enters, leaves] = crossing(box, origin, direction);
    if (enters > 0 && enters <= leaves && enters < hit.range) hit = { range: enters, intensity: box.intensity };
  }
  return hit;
}

function sweep(number) {
  const points = createCloud(VelodyneXYZIRT, { frameId: "lidar", stamp: START + BigInt(number) * 100_000_000n });
  for (let firing = 0; firing < FIRINGS; firing++) {
    const azimuth = (2 * Math.PI * (firing + 0.5)) / FIRINGS;
    for (let ring = 0; ring < RINGS; ring++) {
      const elevation = ((ring - 25.5) * Math.PI) / 180;
      const direction = [
        Math.cos(elevation) * Math.cos(azimuth),
        Math.cos(elevation) * Math.sin(azimuth),
        Math.sin(elevation),
      ];
      const { range, intensity } = castRay([0.5 * number, 0, 0], direction);
      const [x, y, z] = direction.map((d) => Math.round(d * range * 256) / 256);
      points.push({ x, y, z, intensity, ring, time: (SWEEP_SECONDS * firing) / FIRINGS });
    }
  }
  return points.cloud;
}

const entries = [0, 1, 2].map((number) => ({ topic: "/points", cloud: sweep(number) }));
await writeRecording("examples/sample.bag", entries, { compression: "lz4" });
