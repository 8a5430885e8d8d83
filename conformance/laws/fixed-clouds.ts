import { type Cloud, pointCount } from "../../src/cloud.js";
import { coordinateFields } from "../../src/field.js";
import { crowdedClouds } from "../arbitraries/clouds.js";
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
  const fields = plain.fields.concat({ ...plain.fields[0], name: "höhe_点", offset: 12 });
  const all: Record<string, Cloud> = {
    ...clouds,
    // These are no vectors, since files hold them only with our notes.
    "non-ascii-name": { ...clouds.intensity, fields },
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
