import { bytesOf, concatBytes } from "../bytes/allocate.js";
import { Feed, finish } from "../bytes/feed.js";
import { type Cloud, joinBatches } from "../cloud.js";
import { fail } from "../errors.js";
import { reportingLosses } from "../report.js";
import { validateCloud } from "../validate.js";
import type { CloudCodec, CloudTraits } from "./format.js";
import { chooseEncoding, reportUnheld } from "./holds.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";

/** A whole file as a cloud. */
export function decodeWith(
  open: Required<CloudCodec>["open"],
  bytes: Uint8Array | ArrayBuffer,
  options: DecodeOptions,
): Cloud {
  const { header, body } = finish(open(new Feed(bytesOf(bytes)), options));
  const batches = [...body].filter((batch) => batch !== undefined);
  return joinBatches(header, batches);
}

/** A cloud as a whole file. */
export function encodeWith(
  format: CloudTraits,
  createEncoder: Required<CloudCodec>["createEncoder"],
  cloud: Cloud,
  options: EncodeOptions,
): Uint8Array<ArrayBuffer> {
  validateCloud(cloud);
  if (typeof options !== "object") fail("bad-argument", `the options are an object, as in { encoding: "${options}" }`);
  return reportingLosses(options, (report) => {
    reportUnheld(cloud, format, report);
    const encoder = createEncoder(cloud, chooseEncoding(format, options.encoding), report);
    const pieces = [encoder.head(cloud, false), ...encoder.body(cloud), ...(encoder.tail?.() ?? [])];
    return concatBytes(pieces) as Uint8Array<ArrayBuffer>;
  });
}
