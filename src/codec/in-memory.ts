import { bytesOf, concatBytes } from "../bytes/allocate.js";
import { Feed, finish } from "../bytes/feed.js";
import { type Cloud, joinBatches } from "../cloud.js";
import { fail } from "../errors.js";
import { reportingLosses } from "../report.js";
import { validateCloud } from "../validate.js";
import type { CreateEncoder, OpenCloud } from "./format.js";
import type { CloudTraits } from "./holds.js";
import { chooseAmong, reportUnheld } from "./holds.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";
import { warnOfUnknown } from "./unknown-options.js";

/** A whole file as a cloud. */
export function decodeWith(open: OpenCloud, bytes: Uint8Array | ArrayBuffer, options: DecodeOptions): Cloud {
  warnOfUnknown(options, ["limits", "onWarning"]);
  const { header, body } = finish(open(new Feed(bytesOf(bytes)), options));
  const batches = [...body].filter((batch) => batch !== undefined);
  return joinBatches(header, batches);
}

/** A cloud as a whole file. */
export function encodeWith(
  format: CloudTraits,
  createEncoder: CreateEncoder,
  cloud: Cloud,
  options: EncodeOptions,
): Uint8Array<ArrayBuffer> {
  validateCloud(cloud);
  if (typeof options !== "object") fail("bad-argument", `the options are an object, as in { encoding: "${options}" }`);
  warnOfUnknown(options, ["encoding", "strict", "onLoss", "onWarning"]);
  const encoding = chooseAmong(format.name, "encoding", format.encodings, options.encoding);
  return reportingLosses(options, (report) => {
    reportUnheld(cloud, format, report);
    const encoder = createEncoder(cloud, encoding, report, {});
    const pieces = [encoder.head(cloud, false), ...encoder.body(cloud), ...(encoder.tail?.() ?? [])];
    return concatBytes(pieces) as Uint8Array<ArrayBuffer>;
  });
}
