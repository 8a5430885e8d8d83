import type { CloudHeader } from "../cloud.js";
import { fail, quote } from "../errors.js";
import { isIdentity } from "../pose.js";
import type { ReportLoss } from "../report.js";
import type { Held } from "./format.js";
import type { Encoding } from "./options.js";

/** What a format for one cloud can hold, for a function that writes it in memory. */
export interface CloudTraits {
  readonly name: string;
  /** The default first. */
  readonly encodings: readonly Encoding[];
  readonly holds: readonly Held[];
}

/** The choice that was asked for, if the format has it, or else the first. `what` reads "encoding". */
export function chooseAmong<T extends string>(
  format: string,
  what: string,
  choices: readonly T[],
  chosen = choices[0],
): T {
  if (choices.includes(chosen)) return chosen;
  return fail("bad-argument", `${format} has no ${what} ${quote(String(chosen))}; it has ${choices.join(", ")}`);
}

/** Reports whatever a cloud has beside its fields that a format has no place for. */
export function reportUnheld(
  cloud: CloudHeader,
  format: Pick<CloudTraits, "name" | "holds">,
  report: ReportLoss,
): void {
  const present = {
    shape: cloud.height > 1,
    stamp: Boolean(cloud.stamp),
    frame: Boolean(cloud.frameId),
    viewpoint: !isIdentity(cloud.viewpoint),
  };
  for (const kind of ["shape", "stamp", "frame", "viewpoint"] as const) {
    if (!present[kind] || format.holds.includes(kind)) continue;
    report({ kind, message: `${format.name} has no place for the ${kind === "shape" ? "width and height" : kind}` });
  }
  if (cloud.localOrigin && !format.holds.includes("origin")) {
    const message = `${format.name} has no place for the local origin, ${cloud.localOrigin.join(":")}, which the coordinates count from`;
    report({ kind: "origin", message });
  }
  for (const { format: owner, description } of cloud.extras ?? []) {
    if (owner === format.name || !description) continue;
    report({ kind: "extra", message: `${format.name} has no place for ${description}` });
  }
}
