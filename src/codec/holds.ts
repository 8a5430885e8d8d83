import type { CloudHeader } from "../cloud.js";
import { fail, quote } from "../errors.js";
import { isIdentity } from "../pose.js";
import type { ReportLoss } from "../report.js";
import type { CloudTraits, Format } from "./format.js";
import type { Encoding, WriteOptions } from "./options.js";

/** The encoding asked for, if the format has it, or the format's default. */
export function chooseEncoding({ name, encodings }: CloudTraits, encoding = encodings[0]): Encoding {
  if (encodings.length === 0) fail("bad-argument", `${name} can be read, but not written`);
  if (encodings.includes(encoding)) return encoding;
  return fail("bad-argument", `${name} has no encoding ${quote(String(encoding))}; it has ${encodings.join(", ")}`);
}

/** Refuses a picture's options for any other format, and for a picture those that promise stored points. */
export function checkPictureUse(
  format: Format,
  { picture, encoding, strict }: Pick<WriteOptions, "picture" | "encoding" | "strict">,
): void {
  if (format.kind !== "cloud" || !format.writesPicture) {
    if (picture) fail("bad-argument", `--color, --view, --up and --size are for pictures, not ${format.name} files`);
  } else if (encoding)
    fail("bad-argument", `--encoding is for files that store points, but ${format.name} is a picture`);
  else if (strict) fail("lossy", `refused as strict: ${format.name} is a picture, and stores no points`);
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
  for (const { format: owner, description } of cloud.extras ?? []) {
    if (owner === format.name || !description) continue;
    report({ kind: "extra", message: `${format.name} has no place for ${description}` });
  }
}
