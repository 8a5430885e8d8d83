import type { FolderInput } from "../bytes/folder.js";
import type { Input } from "../bytes/source.js";
import { type Cloud, isCloud } from "../cloud.js";
import { offering } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import type { Codecs } from "../codec/format.js";
import { toRosNames } from "../codec/naming.js";
import { type Difference, type DiffOptions, diffClouds } from "../diff.js";
import { collect } from "../io/cloud/stream.js";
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
    const read: Cloud[] = [];
    if (files.length > 0) {
      const inputs = await identifyInputs(codecs, files, options);
      checkOptionUse(options, OWN_OPTIONS.diff, [usedByInputs(inputs)], situationOf(inputs));
      const plan = await planReading(codecs, inputs, options);
      for (const input of plan.inputs) {
        read.push(await collect((await onlyCloud(readInputClouds({ ...plan, inputs: [input] }), 1)).stream));
      }
    }
    return compare(
      [a, b].map((input) => (isCloud(input) ? input : (read.shift() as Cloud))),
      options,
    );
  });
}

function compare(clouds: readonly Cloud[], options: DiffOptions): Difference | undefined {
  const asStored = diffClouds(clouds[0], clouds[1], options);
  return asStored?.kind === "field" ? diffClouds(toRosNames(clouds[0]), toRosNames(clouds[1]), options) : asStored;
}
