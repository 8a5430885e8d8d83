import { expect } from "vitest";
import { column, fromColumns } from "../../../../index.js";

export const SECOND = 10n ** 9n;

export const pose = ([px, py, pz], [x, y, z, w] = [0, 0, 0, 1]) => ({
  position: { x: px, y: py, z: pz },
  orientation: { x, y, z, w },
});

export const yaw = (degrees) => [0, 0, Math.sin((degrees * Math.PI) / 360), Math.cos((degrees * Math.PI) / 360)];

/** A quaternion and its negative are one rotation. */
export function expectPose({ position: p, orientation: q }, translation, rotation = [0, 0, 0, 1], tolerance = 1e-9) {
  const quaternion = [q.x, q.y, q.z, q.w];
  const sign = Math.sign(quaternion.reduce((sum, value, i) => sum + value * rotation[i], 0));
  const wanted = [...translation, ...rotation];
  const errors = [p.x, p.y, p.z, ...quaternion.map((value) => value * sign)].map((v, i) => Math.abs(v - wanted[i]));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

export const pointAt = ([x, y, z], metadata = {}) =>
  fromColumns({ x: Float32Array.of(x), y: Float32Array.of(y), z: Float32Array.of(z) }, metadata);

export const vectorsOf = (cloud, names = ["x", "y", "z"]) => {
  const columns = names.map((name) => column(cloud, name));
  return Array.from(columns[0], (_, i) => columns.map((values) => Math.round(values[i] * 1e5) / 1e5 + 0));
};

export const urdfOf = (joints) => `<?xml version="1.0"?>\n<robot name="r">\n${joints}\n</robot>`;

export const joint = (parent, child, origin = "", type = "fixed") =>
  `<joint name="to_${child}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${origin}</joint>`;
