import { counted, fail, quote } from "../../errors.js";
import type { Trajectory } from "./trajectory.js";
import { bareFrame, TransformTree } from "./tree.js";

/** Poses from a topic or a file, with the frames that they name. One pose without a stamp holds at all times. */
export interface FramedPoses extends Trajectory {
  readonly parent?: string;
  readonly child?: string;
}

/** The frame of poses that name none, where the job's own frame travels with the sensor. */
const UNNAMED_FRAME = "the trajectory's frame";
/** Files round times to microseconds, which must not put the first or last sweep outside them. */
const ROUNDING = 1000n;

/** Refuses poses without times unless there is one for each of `sweeps`. */
export function checkPoseCount({ poses }: Trajectory, sweeps: number): void {
  if (poses.length === sweeps) return;
  const problem = `\`trajectory\` has ${counted(poses.length, "pose")} for ${counted(sweeps, "sweep")}`;
  fail("bad-argument", `${problem}: without times it needs one for each sweep, selected or not; a TUM file has times`);
}

/** Poses without times, each at the stamp of its sweep. */
export function atSweeps(trajectory: Trajectory, stamps: readonly (bigint | undefined)[]): Trajectory {
  checkPoseCount(trajectory, stamps.length);
  const odd = stamps.findIndex((stamp, i) => stamp === undefined || (i > 0 && stamp <= (stamps[i - 1] as bigint)));
  if (odd >= 0) {
    const problem = stamps[odd] === undefined ? "has no stamp" : "is not stamped later than the one before";
    fail("bad-data", `the poses of \`trajectory\` take their times from the sweeps, but sweep ${odd} ${problem}`);
  }
  return { poses: trajectory.poses, stamps: stamps as bigint[] };
}

/** The tree in which these poses place `child`, and with it all that is fixed to it. They lie in `frame` unless they say. */
export function withPoses(tree: TransformTree, given: FramedPoses, child: string, frame?: string): TransformTree {
  const { poses, stamps } = given;
  const parent = given.parent || (frame === undefined || tree.areFixed(frame, child) ? UNNAMED_FRAME : frame);
  if (bareFrame(parent) === bareFrame(child)) {
    fail(
      "bad-argument",
      `the poses lie in ${quote(parent)}, so they cannot be its own; name theirs with \`poseFrame\``,
    );
  }
  const placed = new TransformTree();
  for (const [i, pose] of poses.entries()) placed.add(parent, child, pose, stamps?.[i]);
  if (stamps && !given.parent) {
    const first = stamps.reduce((best, stamp, i) => (stamp < stamps[best] ? i : best), 0);
    const last = stamps.reduce((best, stamp, i) => (stamp > stamps[best] ? i : best), 0);
    placed.add(parent, child, poses[first], stamps[first] - ROUNDING);
    placed.add(parent, child, poses[last], stamps[last] + ROUNDING);
  }
  return tree.hungFrom(child, parent).overriddenBy(placed);
}
