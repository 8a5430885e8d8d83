import type { Sink } from "../../bytes/sink.js";
import { Appender } from "../../bytes/sink.js";
import type { Cloud, CloudHeader } from "../../cloud.js";
import { pointCount } from "../../cloud.js";
import type { TableEncoder } from "../../codec/format.js";
import type { Origin } from "../../codec/origin.js";
import { ownOrigin } from "../../codec/origin.js";
import type { LossReport } from "../../report.js";
import type { CloudStream } from "./stream.js";

/** Clouds with the same fields, which come a batch at a time, each with its origin. */
export interface TableStream {
  readonly header: CloudHeader;
  /** The first cloud's. */
  readonly origin: Origin;
  rows(): AsyncIterable<[batch: Cloud, origin: Origin]>;
}

/** One cloud as a table. */
export function tableOf(stream: CloudStream): TableStream {
  const origin = ownOrigin(stream.header);
  return {
    header: stream.header,
    origin,
    async *rows() {
      for await (const batch of stream.batches()) yield [batch, origin];
    },
  };
}

/** Writes a table as one file, and returns the number of points. */
export async function writeTable(
  table: TableStream,
  encoder: TableEncoder,
  sink: Sink,
  signal: AbortSignal | undefined,
  report: LossReport,
): Promise<number> {
  report.enforce();
  const file = new Appender(sink, signal);
  await file.append([encoder.head()]);
  let points = 0;
  for await (const [batch, origin] of table.rows()) {
    await file.append(encoder.body(batch, origin));
    points += pointCount(batch);
  }
  await file.append(encoder.tail());
  report.enforce();
  return points;
}
