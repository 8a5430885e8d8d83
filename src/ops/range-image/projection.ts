import type { Pose } from "../../cloud.js";
import { type Affine, composePoses, invertPose, matrixOf } from "../../rigid.js";
import type { Vector3 } from "../positions.js";

/** How a range image's pixels look into the world. */
export interface Projection {
  /** Radians from one column, and from one row, to the next. */
  readonly resolution: readonly [horizontal: number, vertical: number];
  /** Where the image lies within one of the whole sphere, in pixels. */
  readonly left: number;
  readonly top: number;
  /** The sensor in the cloud's frame, with a camera's axes: x right, y down, z ahead. */
  readonly camera: Pose;
}

/** Where a point falls in a range image. Pixel centres are at whole numbers, and it may lie outside. */
export interface Pixel {
  column: number;
  row: number;
  range: number;
}

/** The pose of a camera that looks where a lidar (x ahead, z up) does. */
export function cameraAt(lidar: Pose): Pose {
  return composePoses(lidar, { position: { x: 0, y: 0, z: 0 }, orientation: { x: -0.5, y: 0.5, z: -0.5, w: 0.5 } });
}

function apply(m: Affine, x: number, y: number, z: number): Vector3 {
  return [
    m[0] * x + m[1] * y + m[2] * z + m[3],
    m[4] * x + m[5] * y + m[6] * z + m[7],
    m[8] * x + m[9] * y + m[10] * z + m[11],
  ];
}

// The projection is sinusoidal, as PCL's is: rows near the poles are shorter, so every pixel covers the same solid angle.

/** The function from a point to its pixel. */
export function projector({ resolution, left, top, camera }: Projection): (x: number, y: number, z: number) => Pixel {
  const toCamera = matrixOf(invertPose(camera));
  return (...point) => {
    const [x, y, z] = apply(toCamera, ...point);
    const range = Math.sqrt(x * x + y * y + z * z);
    const latitude = Math.asin(y / range);
    const column = (Math.atan2(x, z) * Math.cos(latitude) + Math.PI) / resolution[0] - left;
    return { column, row: (latitude + Math.PI / 2) / resolution[1] - top, range };
  };
}

/** The function from a pixel and a range to its point. */
export function unprojector({ resolution, left, top, camera }: Projection): (pixel: Pixel) => Vector3 {
  const toWorld = matrixOf(camera);
  return ({ column, row, range }) => {
    const latitude = (row + top) * resolution[1] - Math.PI / 2;
    const longitude = ((column + left) * resolution[0] - Math.PI) / Math.cos(latitude);
    const level = range * Math.cos(latitude);
    return apply(toWorld, level * Math.sin(longitude), range * Math.sin(latitude), level * Math.cos(longitude));
  };
}
