import fc from "fast-check";
import { fail, quote } from "../../src/errors.js";
import { HEADER_SPELLINGS } from "../spellings/headers.js";
import { mixed, type Spelling } from "../spellings/parts.js";

/** Some of these, in their order. Unlike `fc.subarray`, it shrinks to just those that a failure needs. */
export function anyMixture<T>(items: readonly T[]): fc.Arbitrary<T[]> {
  return fc.tuple(...items.map(() => fc.boolean())).map((isChosen) => items.filter((_, i) => isChosen[i]));
}

/** Mixtures of the ways in which real writers spell a format's header. They shrink to pointfield's own. */
export function anySpelling(format: "pcd" | "ply"): fc.Arbitrary<Spelling> {
  if (!Object.hasOwn(HEADER_SPELLINGS, format)) {
    fail("bad-argument", `pcd and ply have spellings; ${quote(format)} has none`);
  }
  return anyMixture(HEADER_SPELLINGS[format]).map(mixed);
}
