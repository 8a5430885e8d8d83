import type { Sink } from "../../bytes/sink.js";
import { rewritable } from "../../bytes/sink.js";
import type { CloudFormat } from "../../codec/format.js";
import { chooseAmong, reportUnheld } from "../../codec/holds.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { Encoding } from "../../codec/options.js";
import { checkAborted, fail } from "../../errors.js";
import { checkPictureOptions } from "../../picture/options.js";
import { SharedWork } from "../../pool/shared-work.js";
import { Threads } from "../../pool/threads.js";
import type { LossReport } from "../../report.js";
import type { CloudStream } from "./stream.js";
import type { CloudWriteOptions } from "./write-options.js";
import { writePoints } from "./write-points.js";
import type { TableStream } from "./write-table.js";
import { tableOf, writeTable } from "./write-table.js";

/** A file that is ready to be written. It resolves to the number of points. */
type PreparedFile = (sink: Sink) => Promise<number>;

/** How cloud files of one format are written, with every option resolved. */
export interface CloudWritePlan {
  readonly format: CloudFormat;
  readonly kind: Required<CloudFormat>["writer"]["kind"];
  /** A picture has none. */
  readonly encoding?: Encoding;
  /** Reports what the header shows to be lost, and reads no point. Only a writer of tables takes a table. */
  prepare(stream: CloudStream | TableStream, report: LossReport): Promise<PreparedFile>;
}

/** Resolves the options of writing a format, and refuses those that it cannot follow. */
export function planCloudWriting(format: CloudFormat, options: CloudWriteOptions): CloudWritePlan {
  const writer = format.writer ?? fail("bad-argument", `${format.name} can be read, but not written`);
  const { kind } = writer;
  const { signal } = options;
  const picture = options.picture ?? {};
  const own = pickOptions(options, writer.options);

  if (writer.kind === "picture") {
    if (options.strict) fail("lossy", `refused as strict: ${format.name} is a picture, and stores no points`);
    checkPictureOptions(picture);
    const prepare: CloudWritePlan["prepare"] = async (stream) => {
      const [{ writePicture }, encode] = await Promise.all([import("./write-picture.js"), writer.load()]);
      return (sink) => writePicture(stream as CloudStream, (drawn) => encode(drawn, own), sink, picture, signal);
    };
    return { format, kind, prepare };
  }

  const encoding = chooseAmong(format.name, "encoding", writer.encodings, options.encoding);
  const start = async (stream: CloudStream | TableStream, report: LossReport): Promise<PreparedFile> => {
    if (writer.kind === "table") {
      const table = "rows" in stream ? stream : tableOf(stream);
      const encoder = (await writer.load())(table.header, table.origin, encoding, report.add, own);
      return (sink) => writeTable(table, encoder, sink, signal, report);
    }
    const work = new SharedWork(new Threads(options));
    const encoder = (await writer.load())(stream.header, encoding, report.add, own, { signal, work });
    return (sink) => writePoints(stream as CloudStream, encoder, sink, signal, report, work);
  };
  return {
    format,
    kind,
    encoding,
    async prepare(stream, report) {
      checkAborted(signal);
      const file = await start(stream, report);
      reportUnheld(stream.header, format, report.add);
      // A refusal may come with the last point, and must leave nothing in a pipe.
      return report.isStrict ? (sink) => rewritable(sink, file) : file;
    },
  };
}
