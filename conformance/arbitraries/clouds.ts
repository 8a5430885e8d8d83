import fc from "fast-check";
import { type Cloud, type CloudMetadata, metadataOf, type Pose } from "../../src/cloud.js";
import type { Layout } from "../../src/field.js";
import { allowedBy, type Feature, type Support } from "../features.js";
import { readValues, writeBits } from "../naive.js";
import { FILLER } from "../spellings/parts.js";
import { anyFilledLayout, crowdedLayout, type FilledLayout, ifAllowed } from "./layouts.js";
import { anyText, anyValues } from "./values.js";

/** The last time that both ROS 1 and ROS 2 can hold. */
export const LAST_STAMP = 2n ** 31n * 10n ** 9n - 1n;

function anyMetadata(allowed: ReadonlySet<Feature>): fc.Arbitrary<CloudMetadata> {
  const text = (...plain: string[]): fc.Arbitrary<string> =>
    fc.oneof({ withCrossShrink: true }, fc.constantFrom(...plain), ...(allowed.has("odd-names") ? [anyText()] : []));
  const pose = fc
    .double({ noNaN: true, noDefaultInfinity: true })
    .map((x): Pose => ({ position: { x, y: 2, z: 0.1 }, orientation: { x: 0, y: 0.6, z: 0, w: 0.8 } }));
  return fc
    .record({
      stamp: ifAllowed(allowed, "stamp", undefined, fc.bigInt(0n, LAST_STAMP)),
      frameId: ifAllowed(allowed, "frame", undefined, text("map", "/base_link")),
      viewpoint: ifAllowed(allowed, "viewpoint", undefined, pose),
      comments: ifAllowed(allowed, "comments", undefined, fc.array(text("a scan"), { minLength: 1, maxLength: 3 })),
    })
    .map(metadataOf);
}

function filledCloud(layout: FilledLayout, width: number, height: number, rowGap: number, isBigEndian: boolean): Cloud {
  const { pointStep } = layout;
  const rowStep = width * pointStep + (width * height * pointStep > 0 ? rowGap : 0);
  const fields = layout.fields.map(({ name, offset, datatype, count }) => ({ name, offset, datatype, count }));
  const data = new Uint8Array(rowStep * height).fill(FILLER);
  const cloud = { fields, width, height, pointStep, rowStep, isBigEndian, isDense: false, data };
  for (const field of layout.fields) writeBits(cloud, field, field.values);
  return cloud;
}

/** Clouds with every supported type and hard value at once: one laid out plainly, the others as oddly as allowed. */
export function crowdedClouds(support: Support): Cloud[] {
  const allowed = allowedBy(support);
  const [height, rowGap] = [allowed.has("organized") ? 2 : 1, allowed.has("row-padding") ? 3 : 0];
  const scattered = crowdedLayout(allowed, true);
  return [
    filledCloud(crowdedLayout(allowed, false), 16, 1, 0, false),
    filledCloud(scattered, 16 / height, height, rowGap, false),
    ...(allowed.has("big-endian") ? [filledCloud(scattered, 16 / height, height, rowGap, true)] : []),
  ];
}

function anyCloudWith(layouts: fc.Arbitrary<FilledLayout>, allowed: ReadonlySet<Feature>): fc.Arbitrary<Cloud> {
  const parts = fc.record({
    layout: layouts,
    width: fc.integer({ min: 1, max: 5 }),
    height: ifAllowed(allowed, "organized", 1, fc.integer({ min: 2, max: 3 })),
    zeroed: ifAllowed(allowed, "empty", {}, fc.constantFrom({}, {}, {}, {}, {}, {}, { width: 0 }, { height: 0 })),
    rowGap: ifAllowed(allowed, "row-padding", 0, fc.integer({ min: 1, max: 8 })),
    isBigEndian: ifAllowed(allowed, "big-endian", false, fc.constant(true)),
    claimsDense: fc.boolean(),
    metadata: anyMetadata(allowed),
  });
  return parts.map(({ layout, zeroed, rowGap, isBigEndian, claimsDense, metadata, ...shape }) => {
    const { width, height } = { ...shape, ...zeroed };
    const cloud = { ...filledCloud(layout, width, height, rowGap, isBigEndian), ...metadata };
    const isOrdinary = (value: number | bigint): boolean => Number.isFinite(Number(value));
    return {
      ...cloud,
      isDense: claimsDense && cloud.fields.every((field) => readValues(cloud, field).every(isOrdinary)),
    };
  });
}

/** Small clouds of every supported layout, shape and value. They shrink to one field of one point. */
export function anyCloud(support: Support = {}): fc.Arbitrary<Cloud> {
  const allowed = allowedBy(support);
  return anyCloudWith(anyFilledLayout(allowed, support.requireXyz ?? false), allowed);
}

/** Small clouds that have exactly the fields and point step of a point type or another cloud. */
export function anyCloudOf(type: Layout, support: Omit<Support, "requireXyz"> = {}): fc.Arbitrary<Cloud> {
  const allowed = allowedBy(support);
  const fields = type.fields.map((field) => anyValues(field, allowed).map((values) => ({ ...field, values })));
  const layouts = fc.tuple(...fields).map((filled) => ({ fields: filled, pointStep: type.pointStep }));
  return anyCloudWith(layouts, allowed);
}
