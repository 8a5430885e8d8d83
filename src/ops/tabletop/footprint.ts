import { heightOver, type Plane } from "../fit/plane.js";
import { outlineOf } from "../measure/outline.js";
import type { Vector3 } from "../positions.js";
import { along, axesAround, cross, dot, gather, inFrame, minus, pointAt, unit } from "../vector.js";

/** The convex outline of a surface's points, as seen along its normal. */
export class Footprint {
  readonly plane: Plane;
  /** On the plane, counter-clockwise from above. */
  readonly corners: Vector3[];
  readonly area: number;
  /** One through each edge, facing outwards. */
  readonly #walls: Plane[];

  constructor(xyz: Float64Array, plane: Plane) {
    const outline = gather(xyz, outlineOf(inFrame(xyz, pointAt(xyz, 0), axesAround(plane.normal))));
    const corners = Array.from({ length: outline.length / 3 }, (_, i) => pointAt(outline, i)).map((corner) =>
      along(corner, plane.normal, -heightOver(plane, corner)),
    );
    const edges = corners.map((corner, i) => minus(corners[(i + 1) % corners.length], corner));
    this.plane = plane;
    this.corners = corners;
    this.area = edges.reduce(
      (sum, edge, i) => sum + dot(cross(minus(corners[i], corners[0]), edge), plane.normal) / 2,
      0,
    );
    this.#walls = edges.map((edge, i) => {
      const normal = unit(cross(edge, plane.normal));
      return { normal, offset: -dot(normal, corners[i]) };
    });
  }

  /** Whether a point is over or under the outline, moved outwards by `border`. */
  covers(point: Vector3, border = 0): boolean {
    return !this.#walls.some((wall) => heightOver(wall, point) > border);
  }
}
