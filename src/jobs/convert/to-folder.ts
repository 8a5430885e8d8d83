import type { FolderSink, Sink } from "../../bytes/sink.js";
import { Appender, memorySink } from "../../bytes/sink.js";
import type { Cloud } from "../../cloud.js";
import { pointCount } from "../../cloud.js";
import type { CloudFormat, Codecs } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import { checkAborted, located } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { collect, streamOf } from "../../io/cloud/stream.js";
import type { CloudWritePlan } from "../../io/cloud/write.js";
import { planCloudWriting } from "../../io/cloud/write.js";
import type { CloudWriteOptions } from "../../io/cloud/write-options.js";
import { formatNamed } from "../../io/tell-format.js";
import type { HeldCalls } from "../../pool/held-calls.js";
import type { Started } from "../../pool/in-order.js";
import type { Task } from "../../pool/task.js";
import { withCopiedArrays } from "../../pool/transfer.js";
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
      const report = new LossReport({});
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

// Binary points are written as they are, and no worker knows a user's format.
function isWorthSending({ format, kind, encoding }: CloudWritePlan, { header, isCounted }: CloudStream): boolean {
  const isCopy = kind === "points" && (encoding === "binary" || encoding === "binary_big_endian");
  return !isCopy && !format.isCustom && isCounted && pointCount(header) * header.pointStep <= LARGEST_SENT_BYTES;
}

/** A file whose turn has come. `save` resolves to its number of points. */
interface ReadyFile {
  readonly name: string;
  save(sink: Sink): Promise<number>;
}

/**
 * Writes each cloud to a file of its name, in order, while the next are encoded on other threads. Making `clouds`
 * thus runs ahead, and must report through `held`.
 */
export async function writeEach(
  clouds: AsyncIterable<{ stream: CloudStream; name: string }>,
  folder: FolderSink,
  { write, report, held }: { write: CloudWritePlan; report: LossReport; held: HeldCalls },
  { codecs, format, editing: { threads, edit }, options }: ConversionRequest<CloudFormat>,
): Promise<{ files: number; points: number }> {
  const task = encodeFileTask(codecs);
  const settings = pickOptions(options, { encoding: {}, picture: {}, ...format.writer?.options });

  async function store({ bytes, points, losses }: EncodedFile, sink: Sink): Promise<number> {
    losses.forEach(report.add);
    report.enforce();
    await new Appender(sink, options.signal).append([bytes]);
    return points;
  }

  async function start(stream: CloudStream, name: string): Promise<Started<ReadyFile>> {
    if (!isWorthSending(write, stream)) {
      const save: ReadyFile["save"] = async (sink) => (await write.prepare(stream, report))(sink);
      return { result: Promise.resolve({ name, save }), bytes: 0, isBarrier: true };
    }
    const whole = await collect(stream);
    const bytes = whole.data.length;
    // The caller's function may use its memory again for the next cloud.
    const isCopy = edit !== undefined;
    const input = { cloud: isCopy ? withCopiedArrays(whole) : whole, format: format.name, options: settings };
    const result = threads.run(task, input, { ms: bytes / BYTES_PER_MS, isOwned: isCopy }).then(
      (file): ReadyFile => ({ name, save: (sink) => store(file, sink) }),
      (error) => failWriting(error, name),
    );
    return { result, bytes };
  }

  async function* started(): AsyncGenerator<Started<ReadyFile>> {
    for await (const { stream, name } of clouds) {
      yield await start(stream, name).catch((error) => failWriting(error, name));
    }
  }

  const written = { files: 0, points: 0 };
  for await (const { name, save } of held.inOrder(started(), threads.ahead)) {
    checkAborted(options.signal);
    written.points += await folder.writeFile(name, (sink) => save(sink).catch((error) => failWriting(error, name)));
    written.files++;
  }
  return written;
}

function failWriting(error: unknown, name: string): never {
  throw located(error, `writing ${name}`);
}
