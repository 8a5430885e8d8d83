import { type Cloud, pointCount } from "../../cloud.js";
import { Datatype } from "../../datatype.js";
import { checkAborted, fail } from "../../errors.js";
import { checkEnoughPoints } from "../arguments.js";
import { heightOver, type Plane } from "../fit/plane.js";
import { uprightBox } from "../measure/bounding-box.js";
import type { OrientedBox } from "../measure/box.js";
import { euclideanClusters } from "../neighbours/clusters.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { checkAbortedAt } from "../signal.js";
import { withColumns } from "../take.js";
import { along, checkedDirection, dot, gather, pointAt } from "../vector.js";
import type { Footprint } from "./footprint.js";
import { type Settings, settingsOf, type TabletopOptions } from "./options.js";
import { cloudOf, evenSamples, findSurfaces, guessUp, isUnderside } from "./surfaces.js";

/** A surface, or an object on one. */
export interface Segment {
  /** Its points' value in the `label` field, from 1. */
  label: number;
  /** Its points, ascending. */
  indices: Uint32Array;
  /** z is up, and x is the shorter of the other sides. */
  box: OrientedBox;
}

/** A level surface with what stands on it. */
export interface Surface extends Segment {
  /** Its normal points up. */
  plane: Plane;
  /** Of its convex outline. */
  area: number;
  /** The one with the most points first. */
  objects: Segment[];
}

/** What `segmentTabletop` found. */
export interface Tabletop {
  /** Every point and field of the input, with a uint32 `label` that is 0 outside all segments. */
  cloud: Cloud;
  up: Vector3;
  /** The largest first. */
  surfaces: Surface[];
}

/** Finds the level surfaces, such as a table or the boards of a shelf, and the objects on each. */
export function segmentTabletop(cloud: Cloud, options: TabletopOptions = {}): Tabletop {
  const settings = settingsOf(options);
  checkAborted(settings.signal);
  const given = options.up && checkedDirection("up", options.up);
  const { xyz, indices, count } = positionsOf(cloud);
  checkEnoughPoints("finding a table", count, 3);
  const samples = evenSamples(xyz, settings);
  const { x = 0, y = 0, z = 0 } = cloud.viewpoint?.position ?? {};
  const up =
    given ??
    guessUp(xyz, samples, [x, y, z], settings) ??
    fail("out-of-range", `the ${count} points span no plane that could be a table`);
  const level = findSurfaces(samples, up, settings);
  const tops = dividePoints(xyz, level, settings).filter(
    ({ footprint, on }) => on.length > 0 && !level.some((other) => isUnderside(footprint, other, settings)),
  );

  const labels = new Uint32Array(pointCount(cloud));
  const segment = (label: number, points: Uint32Array, box: OrientedBox): Segment => {
    const own = points.map((i) => indices[i]).sort();
    for (const index of own) labels[index] = label;
    return { label, indices: own, box };
  };
  let lastLabel = tops.length;
  const { clusterDistance, minPoints, maxPoints, signal } = settings;
  const surfaces = tops.map(({ footprint: { plane, area }, on, above }, i): Surface => {
    const objects = euclideanClusters(cloudOf(gather(xyz, above)), clusterDistance, { minPoints, maxPoints, signal })
      .map((cluster) => cluster.map((k) => above[k]))
      .flatMap((points) => {
        const box = objectBox(gather(xyz, points), plane, up, settings);
        return box ? [segment(++lastLabel, points, box)] : [];
      });
    return { ...segment(i + 1, Uint32Array.from(on), uprightBox(gather(xyz, on), up)), plane, area, objects };
  });
  return { cloud: withColumns(cloud, [{ name: "label", datatype: Datatype.UINT32, values: labels }]), up, surfaces };
}

interface Share {
  footprint: Footprint;
  on: number[];
  above: number[];
}

/** Gives each point to the surface that it lies on, or else to the nearest one beneath it. */
function dividePoints(xyz: Float64Array, surfaces: readonly Footprint[], settings: Settings): Share[] {
  const { planeDistance, margin, maxHeight, clusterDistance } = settings;
  const shares = surfaces.map((footprint): Share => ({ footprint, on: [], above: [] }));
  for (let i = 0; i < xyz.length / 3; i++) {
    checkAbortedAt(i, settings.signal);
    const point = pointAt(xyz, i);
    let owner: Share | undefined;
    let least = maxHeight;
    for (const share of shares) {
      const height = heightOver(share.footprint.plane, point);
      if (height < -planeDistance || height > least) continue;
      // An outline stops short of edges and walls, where normals tilt. That keeps walls out of the objects.
      if (share.footprint.covers(point, height > margin ? 0 : clusterDistance)) [owner, least] = [share, height];
    }
    if (least > margin) owner?.above.push(i);
    else if (least <= planeDistance) owner?.on.push(i);
  }
  return shares;
}

/** A cluster's box. A speck in mid-air, as stereo cameras see beside edges, has none. */
function objectBox(
  xyz: Float64Array,
  plane: Plane,
  up: Vector3,
  { margin, clusterDistance }: Settings,
): OrientedBox | undefined {
  let lowest = pointAt(xyz, 0);
  for (let i = 1; i < xyz.length / 3; i++) {
    if (heightOver(plane, pointAt(xyz, i)) < heightOver(plane, lowest)) lowest = pointAt(xyz, i);
  }
  const gap = heightOver(plane, lowest);
  if (gap > margin + clusterDistance) {
    const box = uprightBox(xyz, up);
    return Math.max(...box.size) > clusterDistance ? box : undefined;
  }
  // The margin has cut off the object's foot.
  const withFoot = new Float64Array(xyz.length + 3);
  withFoot.set(xyz);
  withFoot.set(along(lowest, up, -gap / dot(plane.normal, up)), xyz.length);
  return uprightBox(withFoot, up);
}
