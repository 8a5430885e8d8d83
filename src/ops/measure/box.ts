import type { Pose } from "../../cloud.js";
import type { Vector3 } from "../positions.js";

/** A box in any orientation. */
export interface OrientedBox {
  /** The box's centre, and the rotation from its axes to the cloud's. */
  pose: Pose;
  /** The full length of its sides, along its own x, y and z. */
  size: Vector3;
}
