// Writes examples/sample.bag: three sweeps of a 32-ring lidar that drives past a few boxes in a yard.
import { createCloud, VelodyneXYZIRT, writeRecording } from "pointfield/node";

const RINGS = 32;
const FIRINGS = 360;
const SWEEP_SECONDS = 0.1;
const START = 1_700_000_000_000_000_000n;

// Each is two corners in metres and a reflectivity. The first is the yard, which is seen from inside.
const YARD = { from: [-12, -9, -1.8], to: [14, 9, 30], intensity: 40 };
const BOXES = [
  { from: [3, 2, -1.8], to: [7.4, 3.8, -0.3], intensity: 160 },
  { from: [-7, -4.6, -1.8], to: [-2.6, -2.8, -0.3], intensity: 120 },
  { from: [5, -5, -1.8], to: [7, -3, 0.4], intensity: 90 },
  { from: [-4, 4, -1.8], to: [-3.4, 4.6, 2], intensity: 220 },
];

/** The distances at which a ray enters and leaves a box. */
function crossing({ from, to }, origin, direction) {
  const ends = direction.map((d, axis) => [(from[axis] - origin[axis]) / d, (to[axis] - origin[axis]) / d]);
  return [Math.max(...ends.map((pair) => Math.min(...pair))), Math.min(...ends.map((pair) => Math.max(...pair)))];
}

function castRay(origin, direction) {
  let hit = { range: crossing(YARD, origin, direction)[1], intensity: YARD.intensity };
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
