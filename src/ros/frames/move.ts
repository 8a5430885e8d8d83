import { type Cloud, type Pose, pointCount } from "../../cloud.js";
import { applyPoses } from "../../deskew.js";
import { fail, located, PointfieldError, quote } from "../../errors.js";
import type { Warn } from "../../report.js";
import { composePoses } from "../../rigid.js";
import { applyPose, type OnRounded, widenCoordinates } from "../../transform.js";
import type { ResolvedFrameOptions } from "./options.js";
import { type FramedPoses, withPoses } from "./poses.js";
import { bareFrame, TransformTree } from "./tree.js";
import { parseUrdf } from "./urdf.js";

/** The transforms of a URDF, which may have been parsed already. */
export async function treeOf(urdf: string | Uint8Array | TransformTree): Promise<TransformTree> {
  return urdf instanceof TransformTree ? urdf : parseUrdf(urdf);
}

/** What is known of the frames, beside the options' URDF. */
export interface Whereabouts {
  recorded?: TransformTree;
  poses?: FramedPoses;
}

const SOURCES = "/tf, /tf_static or `urdf`, or from `poseTopic` or `trajectory`";

/** A function that moves clouds as the options ask: to their `frame`, and with `deskew` each point at its own time. */
export function cloudMover(
  options: ResolvedFrameOptions & { onWarning?: Warn },
  onRounded: OnRounded,
  { recorded = new TransformTree(), poses }: Whereabouts,
): (cloud: Cloud) => Cloud {
  const { frame, urdf, float64, deskew, timeField, timeUnit } = options;
  const warned = new Set<string>();
  const onWarning: Warn = (warning) => {
    if (!warned.has(warning.message)) options.onWarning?.(warning);
    warned.add(warning.message);
  };
  const treeFor = treeFinder(urdf ? recorded.overriddenBy(urdf) : recorded, poses, { ...options, onWarning });

  return (cloud) => {
    const { stamp } = cloud;
    // A driver's empty message may have no fields, frame or stamp either.
    if (cloud.fields.length === 0 && pointCount(cloud) === 0) return { ...cloud, frameId: frame ?? cloud.frameId };
    const source =
      cloud.frameId || (poses && !poses.child && !options.poseFrame ? "the sensor" : failFrameless(cloud, frame));
    const target = frame ?? source;
    const tree = treeFor(source);
    const named = frame === undefined ? {} : { frameId: frame };
    if (deskew) {
      const poseAt = posesOfSweep(tree, target, source, stamp);
      return { ...applyPoses(cloud, poseAt, { float64, timeField, timeUnit, onWarning }, onRounded), ...named };
    }
    if (bareFrame(source) === bareFrame(target)) return { ...(float64 ? widenCoordinates(cloud) : cloud), ...named };
    return { ...applyPose(cloud, lookUp(tree, target, source, stamp), float64, onRounded), ...named };
  };
}

/** Throws what moving a cloud threw, with its place, unless the cloud lies outside the poses' times and may be skipped. */
export function skipUnposedOrThrow(
  error: unknown,
  place: string,
  { skipUnposed, skipDamaged, onWarning }: { skipUnposed?: boolean; skipDamaged?: boolean; onWarning?: Warn },
): void {
  if (!(error instanceof PointfieldError && error.code === "out-of-range")) throw located(error, place);
  const problem = `${place}: ${error.message}`;
  if (!skipUnposed && !skipDamaged) fail(error.code, `${problem}; \`skipUnposed\` leaves out such clouds`);
  onWarning?.({ code: skipUnposed ? "ignored" : "damaged", message: `skipped a cloud: ${problem}` });
}

/** Gives the tree for clouds in a frame. Poses that do not say whose they are, are that frame's. */
function treeFinder(
  tree: TransformTree,
  poses: FramedPoses | undefined,
  { frame, poseFrame, deskew, onWarning }: ResolvedFrameOptions & { onWarning: Warn },
): (source: string) => TransformTree {
  if (!poses) return () => tree;
  const stated = poseFrame || poses.child;
  let found: { child: string; tree: TransformTree } | undefined;
  return (source) => {
    const child = bareFrame(stated || source);
    if (!found && !stated && tree.frames.includes(child)) {
      const message = `the poses are taken as those of ${quote(child)}; if they are another frame's, name it with \`poseFrame\``;
      onWarning({ code: "hint", message });
    }
    if (!found && !deskew && frame !== undefined && !poses.parent && tree.areFixed(frame, child)) {
      onWarning({
        code: "ignored",
        message: `the poses have no effect, since ${quote(frame)} is fixed to ${quote(child)}`,
      });
    }
    found ??= { child, tree: withPoses(tree, poses, child, frame) };
    if (found.child === child) return found.tree;
    const problem = `there are clouds in ${quote(found.child)} and in ${quote(child)}`;
    return fail("bad-argument", `${problem}; say with \`poseFrame\` whose the poses are`);
  };
}

/** The sensor's pose in `target` through a sweep. A target that travels with the sensor is held where it was at the stamp. */
function posesOfSweep(tree: TransformTree, target: string, source: string, stamp?: bigint): (time: bigint) => Pose {
  if (!tree.areFixed(target, source)) return (time) => lookUp(tree, target, source, time);
  const still =
    tree.frameMovedIn(source) ??
    fail(
      "not-found",
      `\`deskew\` needs the motion of ${quote(source)}, and no transform gives it; it comes from /tf, \`poseTopic\` or \`trajectory\``,
    );
  let back: Pose | undefined;
  return (time) => {
    back ??= tree.lookup(target, still, stamp);
    return composePoses(back, tree.lookup(still, source, time));
  };
}

function lookUp(tree: TransformTree, target: string, source: string, stamp: bigint | undefined): Pose {
  try {
    return tree.lookup(target, source, stamp);
  } catch (error) {
    if (tree.frames.length > 0 || !(error instanceof PointfieldError)) throw error;
    return fail(error.code, `${error.message}; they come from ${SOURCES}`);
  }
}

function failFrameless({ frameId }: Cloud, frame: string | undefined): never {
  const advice = frameId === undefined ? "; name it with `frameId`" : "";
  return fail("bad-argument", `the cloud stores no frame to move ${frame ? `to ${quote(frame)} ` : ""}from${advice}`);
}
