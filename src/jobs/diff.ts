import type { FolderInput } from "../bytes/folder.js";
import type { Input } from "../bytes/source.js";
import { type Cloud, isCloud, pointBytes, pointCount, rowOf } from "../cloud.js";
import { offering } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import type { Codecs } from "../codec/format.js";
import { toRosNames } from "../codec/naming.js";
import { type Difference, type DiffOptions, diffHeaders, diffMetadata, diffPoints } from "../diff.js";
import type { CloudStream } from "../io/cloud/stream.js";
import { streamOf } from "../io/cloud/stream.js";
import { validateCloud } from "../validate.js";
import { identifyInputs, situationOf, usedByInputs } from "./convert/inputs.js";
import type { CloudReadingOptions } from "./convert/options.js";
import { onlyCloud, planReading, readInputClouds } from "./convert/read.js";
import { jobOptions, OWN_OPTIONS } from "./options.js";

/** The first difference between two clouds in any formats, if there is one. */
export function diff(
  codecs: Codecs,
  a: Cloud | Input | FolderInput,
  b: Cloud | Input | FolderInput,
  given: DiffOptions & CloudReadingOptions,
): Promise<Difference | undefined> {
  return offering(jobOptions(codecs, "diff"), given, async (options) => {
    const files = [a, b].filter((input): input is Input | FolderInput => !isCloud(input));
    const read: CloudStream[] = [];
    if (files.length > 0) {
      const inputs = await identifyInputs(codecs, files, options);
      checkOptionUse(options, OWN_OPTIONS.diff, [usedByInputs(inputs)], situationOf(inputs));
      const plan = await planReading(codecs, inputs, options);
      for (const input of plan.inputs) {
        read.push((await onlyCloud(readInputClouds({ ...plan, inputs: [input] }), 1)).stream);
      }
    }
    for (const input of [a, b]) if (isCloud(input)) validateCloud(input);
    const [first, second] = [a, b].map((input) => (isCloud(input) ? streamOf(input) : (read.shift() as CloudStream)));
    return compare(first, second, options);
  });
}

async function compare(
  a: CloudStream,
  b: CloudStream,
  { tolerance, metadata = true }: DiffOptions,
): Promise<Difference | undefined> {
  const asStored = diffHeaders(a.header, b.header, tolerance);
  const named = asStored?.kind === "field" ? toRosNames : (cloud: Cloud): Cloud => cloud;
  const [left, right] = [a, b].map(({ header }) => named(rowOf(header, 0, new Uint8Array(0))));
  const ofHeaders = asStored?.kind === "field" ? diffHeaders(left, right, tolerance) : asStored;
  if (ofHeaders) return ofHeaders;
  let compared = 0;
  for await (const [own, other] of inStep(a, b)) {
    const difference = diffPoints(named(own), named(other), tolerance, compared);
    if (difference) return difference;
    compared += own.width;
  }
  return metadata ? diffMetadata(a.header, b.header) : undefined;
}

/** The points of two streams of one length, as pairs of rows of one length. Both are read to their ends. */
async function* inStep(...streams: CloudStream[]): AsyncGenerator<Cloud[]> {
  const iterators = streams.map((stream) => stream.batches()[Symbol.asyncIterator]());
  const rests: (Cloud | undefined)[] = [undefined, undefined];
  for (;;) {
    for (const [i, iterator] of iterators.entries()) if (!rests[i]?.width) rests[i] = await nextRow(iterator);
    if (!rests.every((rest) => rest !== undefined)) return;
    const width = Math.min(...rests.map((rest) => rest.width));
    yield rests.map((rest) => rowOf(rest, width, rest.data));
    for (const [i, rest] of rests.entries())
      rests[i] = rowOf(rest, rest.width - width, rest.data.subarray(width * rest.pointStep));
  }
}

async function nextRow(batches: AsyncIterator<Cloud>): Promise<Cloud | undefined> {
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    if (pointCount(next.value) > 0) return rowOf(next.value, pointCount(next.value), pointBytes(next.value));
  }
  return undefined;
}
