import type { Pose } from "../../cloud.js";
import { fail, located, quote } from "../../errors.js";
import { composePoses, identityPose, invertPose, normalizePose } from "../../rigid.js";
import { formatStamp } from "../../stamp.js";
import { type TransformMessageLike, transformsIn } from "./message.js";
import { type Placement, Track } from "./track.js";

/** All that is known of one frame's place. */
interface Link {
  fixed?: Placement;
  track?: Track;
}

/** The way from a frame up to its root, or once around a loop. */
interface Ascent {
  frames: string[];
  /** For each frame but the last: its pose in the next, or why that is not known. */
  steps: (Pose | string)[];
  /** The index of the first frame that is its own ancestor. */
  loop?: number;
}

const LISTED_FRAMES = 40;

/** A frame's name as tf2 compares it, without a leading slash. */
export function bareFrame(name: string): string {
  return name.startsWith("/") ? name.replace(/^\/+/, "") : name;
}

/** Coordinate frames and how they lie in each other over time, as in a tf2 buffer that forgets nothing unasked. */
export class TransformTree {
  #links = new Map<string, Link>();

  /** The names of all frames, sorted, without leading slashes. */
  get frames(): string[] {
    const names = [...this.#links].flatMap(([child, { fixed, track }]) => [
      child,
      fixed?.parent ?? child,
      ...(track?.parents ?? []),
    ]);
    return [...new Set(names)].sort();
  }

  /**
   * Says that `child` has this pose in `parent` at `stamp`, in nanoseconds. Stamps may come in any order.
   * Without a stamp the transform is static: it holds at all times, and replaces an earlier static one.
   */
  add(parent: string, child: string, pose: Pose, stamp?: bigint): this {
    const [above, below] = [bareFrame(parent), bareFrame(child)];
    try {
      if (!above || !below || above === below) fail("bad-argument", "it needs two frames with different names");
      checkStamp(stamp);
      const placement = { parent: above, pose: normalizePose(pose) };
      const link = this.#links.get(below) ?? {};
      this.#links.set(below, link);
      if (stamp === undefined) link.fixed = placement;
      else {
        link.track ??= new Track();
        link.track.add(stamp, placement);
      }
    } catch (error) {
      throw located(error, `the transform of ${quote(child)} in ${quote(parent)}`);
    }
    return this;
  }

  /**
   * Adds the transforms of a message, as any client or decoder gives it. Those of `/tf_static` need `isStatic`.
   * A pose that cannot be used is an error, after the others were added. A message of the wrong shape adds none.
   */
  addMessage(message: TransformMessageLike, options: { isStatic?: boolean } = {}): this {
    const errors: unknown[] = [];
    for (const { parent, child, pose, stamp } of transformsIn(message)) {
      try {
        this.add(parent, child, pose, options.isStatic ? undefined : stamp);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
    return this;
  }

  /** Frees the transforms that no lookup at `stamp` or later needs, so that a tree that is fed live stays small. */
  forgetBefore(stamp: bigint): this {
    checkStamp(stamp);
    for (const { track } of this.#links.values()) track?.forgetBefore(stamp);
    return this;
  }

  /**
   * The pose of `source` in `target`, which takes points from `source` to `target`. It is interpolated at `stamp`
   * and never extrapolated. Without a stamp, only static transforms serve.
   */
  lookup(target: string, source: string, stamp?: bigint): Pose {
    checkStamp(stamp);
    const when = stamp === undefined ? "" : ` at ${formatStamp(stamp)}`;
    const what = `no transform from ${quote(source)} to ${quote(target)}${when}`;
    const [from, to] = [this.#ascend(bareFrame(source), stamp), this.#ascend(bareFrame(target), stamp)];
    const common = from.frames.find((frame) => to.frames.includes(frame));
    const depthIn = ({ frames }: Ascent): number => (common === undefined ? frames.length : frames.indexOf(common));
    for (const ascent of [from, to]) {
      if (ascent.loop === undefined || depthIn(ascent) <= ascent.loop) continue;
      fail("bad-data", `${what}: the frames form a loop: ${ascent.frames.slice(ascent.loop).map(quote).join(" in ")}`);
    }
    if (common === undefined) fail("not-found", `${what}: ${this.#explainGap(from, to)}`);
    const poseInCommon = (ascent: Ascent): Pose =>
      ascent.steps
        .slice(0, depthIn(ascent))
        .map((step) => (typeof step === "string" ? fail("out-of-range", `${what}: ${step}`) : step))
        .reduce((inner, outer) => composePoses(outer, inner), identityPose());
    return composePoses(invertPose(poseInCommon(to)), poseInCommon(from));
  }

  /** @internal A tree for looking up, in which `other` has the say on each frame that it gives a parent. */
  overriddenBy(other: TransformTree): TransformTree {
    const tree = new TransformTree();
    tree.#links = new Map([...this.#links, ...other.#links]);
    return tree;
  }

  /** @internal A tree for looking up, in which these frames have no parent. */
  without(frames: ReadonlySet<string>): TransformTree {
    const tree = new TransformTree();
    tree.#links = new Map([...this.#links].filter(([child]) => !frames.has(child)));
    return tree;
  }

  /** @internal Whether only static transforms lie between two frames. */
  areFixed(one: string, other: string): boolean {
    return this.#fixedAbove(one).at(-1) === this.#fixedAbove(other).at(-1);
  }

  /** @internal The nearest frame above this one in which it moves. */
  frameMovedIn(frame: string): string | undefined {
    return this.#links.get(this.#fixedAbove(frame).at(-1) as string)?.track?.parents[0];
  }

  /** @internal A tree for looking up, in which the frames that `frame` is fixed in, short of `top`, hang from it instead. */
  hungFrom(frame: string, top: string): TransformTree {
    const tree = this.without(new Set([bareFrame(frame)]));
    const chain = this.#fixedAbove(frame);
    for (let i = 1; i < chain.length && chain[i] !== bareFrame(top); i++) {
      const { pose } = (this.#links.get(chain[i - 1]) as Link).fixed as Placement;
      tree.#links.set(chain[i], { fixed: { parent: chain[i - 1], pose: invertPose(pose) } });
    }
    return tree;
  }

  /** A frame, and its ancestors as far as the transforms are static. */
  #fixedAbove(frame: string): string[] {
    const chain = [bareFrame(frame)];
    for (;;) {
      const { fixed, track } = this.#links.get(chain[chain.length - 1]) ?? {};
      if (track || !fixed || chain.includes(fixed.parent)) return chain;
      chain.push(fixed.parent);
    }
  }

  #ascend(start: string, stamp: bigint | undefined): Ascent {
    const ascent: Ascent = { frames: [start], steps: [] };
    for (let frame = start, link = this.#links.get(frame); link; link = this.#links.get(frame)) {
      const { parent, pose } = placementAt(frame, link, stamp);
      const earlier = ascent.frames.indexOf(parent);
      ascent.frames.push(parent);
      ascent.steps.push(pose);
      if (earlier >= 0) return { ...ascent, loop: earlier };
      frame = parent;
    }
    return ascent;
  }

  #explainGap(...ascents: Ascent[]): string {
    const known = this.frames;
    if (known.length === 0) return "there are no transforms at all";
    const unknown = ascents.find(({ frames }) => !known.includes(frames[0]));
    if (unknown) {
      const more = known.length > LISTED_FRAMES ? ` and ${known.length - LISTED_FRAMES} more` : "";
      const listed = known.slice(0, LISTED_FRAMES).map(quote).join(", ");
      return `no transform names ${quote(unknown.frames[0])}; the frames are ${listed}${more}`;
    }
    const roots = ascents.map(({ frames }) => quote(frames[frames.length - 1]));
    return `they are not connected: their trees have the roots ${roots.join(" and ")}`;
  }
}

// A time that is missing matters only below the common ancestor, so the way up goes on, with the reason as its pose.
function placementAt(frame: string, { fixed, track }: Link, stamp?: bigint): { parent: string; pose: Pose | string } {
  if (!track) return fixed as Placement;
  const [first, last] = track.span();
  if (stamp !== undefined && stamp >= first && stamp <= last) return track.at(stamp);
  if (fixed) return fixed;
  const { parent } = track.at(stamp !== undefined && stamp > last ? last : first);
  const times = first === last ? `at ${formatStamp(first)}` : `from ${formatStamp(first)} to ${formatStamp(last)}`;
  const lack = stamp === undefined ? ", and there is no stamp" : "";
  return { parent, pose: `${quote(frame)} in ${quote(parent)} is known only ${times}${lack}` };
}

function checkStamp(stamp: bigint | undefined): void {
  if (stamp === undefined || (typeof stamp === "bigint" && BigInt.asIntN(64, stamp) === stamp)) return;
  fail("bad-argument", `a stamp is nanoseconds as a bigint of 64 bits, not the ${typeof stamp} ${stamp}`);
}
