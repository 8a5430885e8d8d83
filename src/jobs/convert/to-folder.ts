import type { FolderSink, Sink } from "../../bytes/sink.js";
import { memorySink } from "../../bytes/sink.js";
import type { Cloud } from "../../cloud.js";
import { pointCount } from "../../cloud.js";
import type { CloudFormat, Codecs } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import { located } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { collect, streamOf } from "../../io/cloud/stream.js";
import type { CloudWritePlan } from "../../io/cloud/write.js";
import { planCloudWriting } from "../../io/cloud/write.js";
import type { CloudWriteOptions } from "../../io/cloud/write-options.js";
import { formatNamed } from "../../io/tell-format.js";
import type { Started } from "../../pool/in-order.js";
import { inOrder, MOST_HELD_BYTES } from "../../pool/in-order.js";
import type { Task } from "../../pool/task.js";
import type { Loss } from "../../report.js";
import { LossReport } from "../../report.js";
import type { ConversionRequest } from "./plan.js";

/** A file's bytes, with what writing it lost. */
interface EncodedFile {
  bytes: Uint8Array;
  points: number;
  losses: Loss[];
}

/** Encodes a whole cloud as a file in memory. */
export function encodeFileTask(
  codecs: Codecs,
): Task<{ cloud: Cloud; format: string; options: CloudWriteOptions }, EncodedFile> {
  return {
    name: "encodeFile",
    async run({ cloud, format, options }) {
      const report = new LossReport(options);
      const sink = memorySink();
      const write = planCloudWriting(formatNamed(codecs, format) as CloudFormat, options);
      const points = await (await write.prepare(streamOf(cloud), report))(sink);
      return { bytes: sink.bytes(), points, losses: report.losses };
    },
  };
}

/** A larger cloud is streamed to its file. */
const LARGEST_SENT_BYTES = 2 ** 24;
const BYTES_PER_MS = 1.5e5;

// Binary points are written as they are.
function isWorthSending({ kind, encoding }: CloudWritePlan, { header, isCounted }: CloudStream): boolean {
  const isCopy = kind === "points" && (encoding === "binary" || encoding === "binary_big_endian");
  return !isCopy && isCounted && pointCount(header) * header.pointStep <= LARGEST_SENT_BYTES;
}

/** Writes each cloud to a file of its name, in order, while the next are encoded on other threads. */
export async function writeEach(
  clouds: AsyncIterable<{ stream: CloudStream; name: string }>,
  folder: FolderSink,
  write: CloudWritePlan,
  { codecs, format, editing: { threads }, options }: ConversionRequest<CloudFormat>,
  report: LossReport,
): Promise<{ files: number; points: number }> {
  const task = encodeFileTask(codecs);
  const settings = pickOptions(options, { encoding: {}, picture: {}, strict: {}, ...format.writer?.options });
  // What only the points show is reported last, so that the order of the losses does not depend on the threads.
  const late = new Map<string, Loss>();

  async function store(sink: Sink, { bytes, points, losses }: EncodedFile): Promise<number> {
    for (const loss of losses) late.set(loss.message, loss);
    await sink.write(bytes, 0);
    return points;
  }

  type File = { name: string; save(sink: Sink): Promise<number> };
  async function start(stream: CloudStream, name: string): Promise<Started<File>> {
    if (!isWorthSending(write, stream)) {
      const save: File["save"] = async (sink) => (await write.prepare(stream, report))(sink);
      return { result: Promise.resolve({ name, save }), bytes: MOST_HELD_BYTES };
    }
    await write.prepare(stream, report);
    report.enforce();
    const cloud = await collect(stream);
    report.enforce();
    const bytes = cloud.data.length;
    const encoding = threads.run(task, { cloud, format: format.name, options: settings }, { ms: bytes / BYTES_PER_MS });
    const result = encoding.then(
      (file): File => ({ name, save: (sink) => store(sink, file) }),
      (error) => failWriting(error, name),
    );
    return { result, bytes };
  }
  async function* started(): AsyncGenerator<Started<File>> {
    for await (const { stream, name } of clouds)
      yield await start(stream, name).catch((error) => failWriting(error, name));
  }

  const written = { files: 0, points: 0 };
  try {
    for await (const { name, save } of inOrder(started(), threads.ahead)) {
      written.points += await folder.writeFile(name, (sink) => save(sink).catch((error) => failWriting(error, name)));
      written.files++;
    }
  } finally {
    for (const loss of late.values()) report.add(loss);
  }
  return written;
}

function failWriting(error: unknown, name: string): never {
  throw located(error, `writing ${name}`);
}
