import { type Cloud, pointCount } from "../../src/cloud.js";
import { fromColumns } from "../../src/columns.js";
import { coordinateFields } from "../../src/field.js";
import { crowdedClouds, LAST_STAMP } from "../arbitraries/clouds.js";
import { allowedBy, type Feature, featuresOf, type Support } from "../features.js";
import { veryLargeSamples } from "../vectors/real-samples.js";
import { samples } from "../vectors/samples.js";

/** A cloud that is tried on every run, so that no feature is left to luck. */
export interface FixedCloud {
  name: string;
  cloud: Cloud;
}

/** Whether a cloud lies within what a codec claims. */
export function isSupported(cloud: Cloud, support: Support, features = featuresOf(cloud)): boolean {
  const allowed = allowedBy(support);
  const hasXyz = coordinateFields(cloud.fields).length === 3;
  return features.every((feature) => allowed.has(feature)) && (hasXyz || !support.requireXyz);
}

function allSamples(): (FixedCloud & { features: Feature[] })[] {
  const clouds = samples();
  const { plain } = clouds;
  const naming = (name: string): Cloud => ({
    ...clouds.intensity,
    fields: plain.fields.concat({ ...plain.fields[0], name, offset: plain.pointStep }),
  });
  const names = ["x", "y", "z", ...Array.from({ length: 257 }, (_, i) => `descriptor${i}`)];
  // No two of its numbers are alike, so that none can stand in for another.
  const viewpoint = { position: { x: 1.5, y: -2, z: 1e-7 }, orientation: { x: 0.1, y: 0.7, z: -0.5, w: 0.5 } };
  const all: Record<string, Cloud> = {
    ...clouds,
    "non-ascii-name": naming("höhe_点"),
    "long-name": naming("n".repeat(300)),
    "upper-case-name": naming("Range"),
    "many-fields": fromColumns(Object.fromEntries(names.map((name, i) => [name, Float32Array.of(i)]))),
    turned: { ...plain, viewpoint },
    "last-stamp": { ...plain, stamp: LAST_STAMP },
    "leading-slash": { ...plain, frameId: "/base_link" },
    "no-fields": { ...plain, fields: [], pointStep: 0, rowStep: 0, data: new Uint8Array() },
    comments: { ...plain, comments: ["a scan", "WIDTH 9", "element vertex 9"] },
    ...veryLargeSamples(),
  };
  return Object.entries(all).map(([name, cloud]) => ({
    name,
    cloud: { ...cloud, isDense: false },
    features: featuresOf(cloud),
  }));
}

let known: ReturnType<typeof allSamples> | undefined;

/** The fixed clouds that a codec claims, of up to so many points: the samples, then all that it claims at once. */
export function fixedClouds(support: Support, mostPoints: number): FixedCloud[] {
  known ??= allSamples();
  return [
    ...known.filter(({ cloud, features }) => pointCount(cloud) <= mostPoints && isSupported(cloud, support, features)),
    ...crowdedClouds(support).map((cloud) => ({ name: "crowded", cloud })),
  ];
}
