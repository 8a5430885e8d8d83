import { outputFormat } from "../../../formats/built-in.js";
import { Appender, checkSink, type Sink } from "../../bytes/sink.js";
import { type Cloud, pointCount } from "../../cloud.js";
import type { CloudEncoder, CloudFormat } from "../../codec/format.js";
import { checkPictureUse, chooseEncoding, reportUnheld } from "../../codec/holds.js";
import type { WriteOptions } from "../../codec/options.js";
import { checkAborted, fail } from "../../errors.js";
import { type Loss, LossReport } from "../../report.js";
import { validateCloud } from "../../validate.js";
import { type CloudStream, streamOf } from "./stream.js";
import { warnOfUnusedColumns } from "./unused-columns.js";

/** Writes a stream as one file, and returns the number of points. */
export async function writeStream(
  stream: CloudStream,
  format: CloudFormat,
  sink: Sink,
  { encoding, signal, columns, picture }: Pick<WriteOptions, "encoding" | "signal" | "columns" | "picture">,
  report: LossReport,
): Promise<number> {
  const { header, isCounted } = stream;
  checkAborted(signal);
  const { createEncoder, encodePicture } = await format.load();
  if (encodePicture)
    return (await import("./write-picture.js")).writePicture(stream, encodePicture, sink, { picture, signal });
  if (!createEncoder) fail("bad-argument", `${format.name} can be read, but not written`);
  const encoder = createEncoder(header, chooseEncoding(format, encoding), report.add, { columns });
  reportUnheld(header, format, report.add);
  const batches = encoder.survey ? await surveyed(stream, encoder.survey, signal) : stream.batches();
  report.enforce();
  const file = new Appender(sink, signal);
  await file.append([encoder.head(header, !isCounted)]);
  let points = 0;
  for await (const batch of batches) {
    await file.append(encoder.body(batch));
    points += pointCount(batch);
  }
  await file.append(encoder.tail?.() ?? []);
  if (!isCounted || encoder.survey) await sink.write(encoder.head({ width: points, height: 1 }, true), 0);
  report.enforce();
  return encoder.written?.() ?? points;
}

/** How much of a stream that can be read only once is held for a survey. */
const SURVEYED_BYTES = 1 << 26;

/** The batches of a stream, after a survey has seen them. */
async function surveyed(
  stream: CloudStream,
  survey: Required<CloudEncoder>["survey"],
  signal: AbortSignal | undefined,
): Promise<AsyncIterable<Cloud>> {
  const rest = stream.batches()[Symbol.asyncIterator]();
  const held: Cloud[] = [];
  let isWhole = false;
  for (let bytes = 0; bytes < SURVEYED_BYTES; ) {
    checkAborted(signal);
    const next = await rest.next();
    isWhole = next.done === true;
    if (next.done) break;
    survey.add(next.value);
    if (!stream.isReadOnce) continue;
    held.push(next.value);
    bytes += next.value.data.length;
  }
  survey.end(isWhole);
  async function* resumed(): AsyncGenerator<Cloud> {
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return stream.isReadOnce ? resumed() : stream.batches();
}

/** Writes a cloud in the format of the sink's extension, and returns what that format could not carry. */
export async function writeCloud(sink: Sink, cloud: Cloud, options: WriteOptions = {}): Promise<{ losses: Loss[] }> {
  checkSink(sink);
  validateCloud(cloud);
  const format = outputFormat(options.format, sink.name);
  if (format.kind !== "cloud") fail("bad-argument", `${format.name} is a format for recordings, not for one cloud`);
  checkPictureUse(format, options);
  warnOfUnusedColumns(options, [], format);
  const report = new LossReport(options);
  await writeStream(streamOf(cloud), format, sink, options, report);
  options.onProgress?.({ done: cloud.data.length, total: cloud.data.length });
  return { losses: report.losses };
}
