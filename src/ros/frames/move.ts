import { type Cloud, pointCount } from "../../cloud.js";
import { fail, quote } from "../../errors.js";
import { applyPose, type OnRounded, widenCoordinates } from "../../transform.js";
import type { FrameOptions } from "./options.js";
import { bareFrame, TransformTree } from "./tree.js";
import { parseUrdf } from "./urdf.js";

/** A function that moves clouds to `frame`, by the recorded transforms and those of the options' URDF. */
export async function cloudMover(
  frame: string,
  { urdf, float64 }: FrameOptions,
  onRounded: OnRounded,
  recorded = new TransformTree(),
): Promise<(cloud: Cloud) => Cloud> {
  const described = urdf === undefined || urdf instanceof TransformTree ? urdf : await parseUrdf(urdf);
  const tree = described ? recorded.overriddenBy(described) : recorded;
  return (cloud) => {
    const { frameId, stamp } = cloud;
    // A driver's empty message may have no fields, frame or stamp either.
    if (cloud.fields.length === 0 && pointCount(cloud) === 0) return { ...cloud, frameId: frame };
    if (!frameId) {
      const advice = frameId === undefined ? "; name it with --frame-id" : "";
      fail("bad-argument", `the cloud stores no frame to move to ${quote(frame)} from${advice}`);
    }
    if (bareFrame(frameId) === bareFrame(frame))
      return { ...(float64 ? widenCoordinates(cloud) : cloud), frameId: frame };
    return { ...applyPose(cloud, tree.lookup(frame, frameId, stamp), float64, onRounded), frameId: frame };
  };
}
