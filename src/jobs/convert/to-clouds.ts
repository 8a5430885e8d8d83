import { checkSink, type FolderSink, isFolderSink, type Sink } from "../../bytes/sink.js";
import type { CloudFormat } from "../../codec/format.js";
import { chooseEncoding } from "../../codec/holds.js";
import { fail, located } from "../../errors.js";
import { freeName } from "../../field.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { writeStream } from "../../io/cloud/write.js";
import type { LossReport } from "../../report.js";
import { Edits } from "./edits.js";
import { checkSelectors, type InputCloud, type KnownInput, onlyCloud, readInputClouds } from "./inputs.js";
import { mergeParts, type Part } from "./merge.js";
import { type ConvertOptions, type ConvertResult, refuseOptions } from "./options.js";

const WAYS_FOR_SEVERAL = "join them with --merge, or write to a folder (an output that ends in /)";

/** Converts to one cloud file, or to a folder with a file for each cloud. */
export async function convertToClouds(
  inputs: readonly KnownInput[],
  output: Sink | FolderSink,
  format: CloudFormat,
  options: ConvertOptions,
  report: LossReport,
): Promise<Omit<ConvertResult, "losses">> {
  if (!format.writesPicture) chooseEncoding(format, options.encoding);
  checkSelectors(inputs, options);
  refuseOptions(options, ["compression", "profile", "rate"], `is for writing recordings, not ${format.name} files`);
  if (options.frame === undefined || inputs.every((input) => input.format.kind === "recording")) {
    refuseOptions(options, ["frameId"], "is for writing recordings, or for moving cloud files to a --frame");
  }
  const edits = new Edits(options, format.naming, report);
  const clouds = readInputClouds(inputs, edits.onMoveRounded);
  const write = (stream: CloudStream, sink: Sink): Promise<number> =>
    writeStream(stream, format, sink, options, report);
  const written = { files: 0, messages: 0, points: 0 };

  if (isFolderSink(output)) {
    if (options.merge) fail("bad-argument", "merging gives one cloud, so the output must be a file, not a folder");
    const taken = new Set<string>();
    for await (const cloud of clouds) {
      // Some file systems do not tell upper from lower case.
      const stem = freeName(cloud.stem, (candidate) => taken.has(candidate.toLowerCase()));
      taken.add(stem.toLowerCase());
      const stream = await edits.apply(cloud);
      const name = stem + format.extensions[0];
      written.points += await output.writeFile(name, (sink) =>
        write(stream, sink).catch((error) => {
          throw located(error, `writing ${name}`);
        }),
      );
      written.files++;
    }
  } else {
    checkSink(output);
    const isTable = format.isTable === true && (inputs.length > 1 || inputs[0].format.kind === "recording");
    const stream =
      options.merge || isTable
        ? await mergeParts(editAll(clouds, edits, isTable), report.add)
        : await edits.apply(await onlyCloud(clouds, inputs.length, WAYS_FOR_SEVERAL));
    written.points = await write(stream ?? fail("not-found", "no cloud lies within the selection"), output);
    written.files = 1;
  }
  edits.finish();
  return written;
}

async function* editAll(clouds: AsyncIterable<InputCloud>, edits: Edits, isTable: boolean): AsyncGenerator<Part> {
  for await (const cloud of clouds) {
    yield { stream: await edits.apply(cloud), place: cloud.place, origin: isTable ? cloud.origin : undefined };
  }
}
