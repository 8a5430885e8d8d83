import { Appender, checkSink, type Sink } from "../../src/bytes/sink.js";
import { type Cloud, pointCount } from "../../src/cloud.js";
import { checkAborted, fail } from "../../src/errors.js";
import { type Loss, LossReport } from "../../src/report.js";
import { validateCloud } from "../../src/validate.js";
import type { CloudFormat } from "../format.js";
import { outputFormat } from "../list.js";
import type { WriteOptions } from "../options.js";
import { chooseEncoding, reportUnheld } from "./plan.js";
import { type CloudStream, streamOf } from "./stream.js";

/** Writes a stream as one file, and returns the number of points. */
export async function writeStream(
  { header, isCounted, batches }: CloudStream,
  format: CloudFormat,
  sink: Sink,
  { encoding, signal }: Pick<WriteOptions, "encoding" | "signal">,
  report: LossReport,
): Promise<number> {
  checkAborted(signal);
  const { createEncoder } = await format.load();
  if (!createEncoder) fail("bad-argument", `${format.name} can be read, but not written`);
  const encoder = createEncoder(header, chooseEncoding(format, encoding), report.add);
  reportUnheld(header, format, report.add);
  report.enforce();
  const file = new Appender(sink, signal);
  await file.append([encoder.head(header, !isCounted)]);
  let points = 0;
  for await (const batch of batches()) {
    await file.append(encoder.body(batch));
    points += pointCount(batch);
  }
  await file.append(encoder.tail?.() ?? []);
  if (!isCounted) await sink.write(encoder.head({ width: points, height: 1 }, true), 0);
  report.enforce();
  return points;
}

/** Writes a cloud in the format of the sink's extension, and returns what that format could not carry. */
export async function writeCloud(sink: Sink, cloud: Cloud, options: WriteOptions = {}): Promise<{ losses: Loss[] }> {
  checkSink(sink);
  validateCloud(cloud);
  const format = outputFormat(options.format, sink.name);
  if (format.kind !== "cloud") fail("bad-argument", `${format.name} is a format for recordings, not for one cloud`);
  const report = new LossReport(options);
  await writeStream(streamOf(cloud), format, sink, options, report);
  options.onProgress?.({ done: cloud.data.length, total: cloud.data.length });
  return { losses: report.losses };
}
