import fc from "fast-check";
import type { Cloud } from "../../src/cloud.js";
import type { Support } from "../features.js";
import { anyCloud, LAST_STAMP } from "./clouds.js";

/**
 * Entries for `writeRecording`: clouds on several topics, whose layout changes from one to the next, and whose log
 * times repeat and are out of order. They shrink to none.
 */
export function anyRecording(support: Support = {}): fc.Arbitrary<{ topic: string; logTime: bigint; cloud: Cloud }[]> {
  const entry = fc.record({
    topic: fc.constantFrom("/points", "/lidar/top/points", "cloud"),
    logTime: fc.oneof(fc.bigInt(1n, 3n), fc.bigInt(1n, LAST_STAMP)),
    cloud: anyCloud({ ...support, without: [...(support.without ?? []), "viewpoint", "comments"] }),
  });
  return fc.array(entry, { maxLength: 8 });
}
