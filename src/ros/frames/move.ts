import type { Pose } from "../../cloud.js";
import { type Cloud, pointCount } from "../../cloud.js";
import { fail, PointfieldError, quote } from "../../errors.js";
import { applyPose, type OnRounded, widenCoordinates } from "../../transform.js";
import { bareFrame, TransformTree } from "./tree.js";
import { parseUrdf } from "./urdf.js";

type Urdf = string | Uint8Array | TransformTree;

/** The transforms of a URDF, which may have been parsed already. */
export async function treeOf(urdf: Urdf): Promise<TransformTree> {
  return urdf instanceof TransformTree ? urdf : parseUrdf(urdf);
}

/** A function that moves clouds to `frame`, by the recorded transforms and those of the options' URDF. */
export async function cloudMover(
  frame: string,
  { urdf, float64 }: { urdf?: Urdf; float64?: boolean },
  onRounded: OnRounded,
  recorded = new TransformTree(),
): Promise<(cloud: Cloud) => Cloud> {
  const described = urdf === undefined ? undefined : await treeOf(urdf);
  const tree = described ? recorded.overriddenBy(described) : recorded;
  function lookUp(source: string, stamp: bigint | undefined): Pose {
    try {
      return tree.lookup(frame, source, stamp);
    } catch (error) {
      if (tree.frames.length > 0 || !(error instanceof PointfieldError)) throw error;
      return fail(error.code, `${error.message}; they come from /tf, /tf_static or \`urdf\``);
    }
  }
  return (cloud) => {
    const { frameId, stamp } = cloud;
    // A driver's empty message may have no fields, frame or stamp either.
    if (cloud.fields.length === 0 && pointCount(cloud) === 0) return { ...cloud, frameId: frame };
    if (!frameId) {
      const advice = frameId === undefined ? "; name it with `frameId`" : "";
      fail("bad-argument", `the cloud stores no frame to move to ${quote(frame)} from${advice}`);
    }
    if (bareFrame(frameId) === bareFrame(frame))
      return { ...(float64 ? widenCoordinates(cloud) : cloud), frameId: frame };
    return { ...applyPose(cloud, lookUp(frameId, stamp), float64, onRounded), frameId: frame };
  };
}
