import type { Cloud } from "../../cloud.js";
import type { Vector3 } from "../positions.js";
import {
  type Axes,
  along,
  axesAround,
  checkedDirection,
  cross,
  gather,
  inFrame,
  minus,
  norm,
  pointAt,
  poseOfAxes,
  scaled,
  unit,
} from "../vector.js";
import type { OrientedBox } from "./box.js";
import { hullOf } from "./hull.js";
import { boundsOf, crossCovariance, principalAxes, somePoints } from "./moments.js";
import { outlineOf, tightestDirection } from "./outline.js";
import { normalOf } from "./quickhull.js";

// Trying every face takes time in the square of their number, and a box nearly always lies along a large one.
const FACES_TRIED = 64;

/**
 * A tight box around the finite points, whose x is no longer than its y. Given `up`, that is its z, and no such box
 * is smaller. Otherwise z is its shortest side.
 */
export function orientedBoundingBox(cloud: Cloud, options: { up?: Vector3 } = {}): OrientedBox {
  const { up } = options;
  const xyz = somePoints("a bounding box", cloud);
  if (up) return uprightBox(xyz, checkedDirection("up", up));
  const { vertices, triangles } = hullOf(xyz);
  const corners = gather(xyz, vertices);
  const faces = triangles.map((triangle) => normalOf(xyz, triangle)).filter((normal) => norm(normal) > 0);
  const largest = faces.sort((a, b) => norm(b) - norm(a)).slice(0, FACES_TRIED);
  const boxes = [...principalAxes(crossCovariance(corners, corners)), ...largest].map((z) =>
    extentOf(corners, unit(z)),
  );
  // With a skin around them, flat boxes compare by area and not by their rounding.
  const skin = 1e-9 * norm(boxes[0].size);
  const volume = ({ size }: Extent): number => size.reduce((product, side) => product * (side + skin), 1);
  const { axes, size } = boxes.reduce((a, b) => (volume(b) < volume(a) ? b : a));
  return uprightBox(corners, axes[size.indexOf(Math.min(...size))]);
}

/** The smallest box around points whose z is the unit vector `up`. Its x is the shorter of the other sides. */
export function uprightBox(xyz: Float64Array, up: Vector3): OrientedBox {
  const { centre, axes, size } = extentOf(xyz, up);
  if (size[0] <= size[1]) return { pose: poseOfAxes(centre, axes), size };
  return { pose: poseOfAxes(centre, [axes[1], scaled(axes[0], -1), up]), size: [size[1], size[0], size[2]] };
}

interface Extent {
  centre: Vector3;
  axes: Axes;
  size: Vector3;
}

function extentOf(xyz: Float64Array, z: Vector3): Extent {
  const origin = pointAt(xyz, 0);
  const start = axesAround(z);
  const flat = inFrame(xyz, origin, start);
  const [cos, sin] = tightestDirection(gather(flat, outlineOf(flat)));
  const x = along(scaled(start[0], cos), start[1], sin);
  const axes: Axes = [x, cross(z, x), z];
  const { min, max } = boundsOf(inFrame(xyz, origin, axes));
  const centre = axes.reduce((point, axis, i) => along(point, axis, (min[i] + max[i]) / 2), origin);
  return { centre, axes, size: minus(max, min) };
}
