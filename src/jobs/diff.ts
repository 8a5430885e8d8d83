import type { FolderInput } from "../bytes/folder.js";
import type { Input } from "../bytes/source.js";
import { type Cloud, isCloud } from "../cloud.js";
import { toRosNames } from "../codec/naming.js";
import type { JobOptions } from "../codec/options.js";
import { type Difference, type DiffOptions, diffClouds } from "../diff.js";
import { collect } from "../io/cloud/stream.js";
import { warnOfUnusedColumns } from "../io/cloud/unused-columns.js";
import { checkSelectors, identifyInputs, onlyCloud, readInputClouds } from "./convert/inputs.js";
import type { ConvertOptions } from "./convert/options.js";

/** How two clouds are read and compared. `topic` and `index` choose the cloud of a recording. */
export interface DiffFilesOptions
  extends DiffOptions,
    JobOptions,
    Pick<ConvertOptions, "topic" | "index" | "from" | "columns" | "decimal"> {}

/**
 * The first difference between two clouds in any formats, if there is one. Between PLY and the ROS formats,
 * `red green blue` is `rgb`, and `nx` is `normal_x`.
 */
export async function diff(
  a: Cloud | Input | FolderInput,
  b: Cloud | Input | FolderInput,
  options: DiffFilesOptions = {},
): Promise<Difference | undefined> {
  const files = [a, b].filter((input): input is Input | FolderInput => !isCloud(input));
  const inputs = files.length > 0 ? await identifyInputs(files, options) : [];
  if (inputs.length > 0) checkSelectors(inputs, options);
  const formats = inputs.map(({ format }) => format);
  warnOfUnusedColumns(options, formats);
  const clouds: Cloud[] = [];
  for (const input of [a, b]) {
    clouds.push(
      isCloud(input) ? input : await collect((await onlyCloud(readInputClouds(inputs.splice(0, 1)), 1)).stream),
    );
  }
  const asStored = diffClouds(clouds[0], clouds[1], options);
  return asStored?.kind === "field" ? diffClouds(toRosNames(clouds[0]), toRosNames(clouds[1]), options) : asStored;
}
