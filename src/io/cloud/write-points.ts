import type { Sink } from "../../bytes/sink.js";
import { Appender, rewritable } from "../../bytes/sink.js";
import type { Cloud } from "../../cloud.js";
import { pointCount } from "../../cloud.js";
import type { CloudEncoder } from "../../codec/format.js";
import { checkAborted } from "../../errors.js";
import type { SharedWork } from "../../pool/shared-work.js";
import type { LossReport } from "../../report.js";
import type { CloudStream } from "./stream.js";

/** Writes a stream's points as one file, and returns their number. */
export async function writePoints(
  stream: CloudStream,
  encoder: CloudEncoder,
  sink: Sink,
  signal: AbortSignal | undefined,
  report: LossReport,
  work: SharedWork,
): Promise<number> {
  const { header, isCounted } = stream;
  const batches = encoder.survey ? await surveyed(stream, encoder.survey, signal) : stream.batches();
  report.enforce();
  const rewritesHead = encoder.survey !== undefined || (!isCounted && storesCount(encoder));

  async function write(target: Sink): Promise<number> {
    const file = new Appender(target, signal);
    await file.append([encoder.head(header, !isCounted)]);
    let points = 0;
    for await (const batch of batches) {
      await file.append(withPauses(encoder.body(batch), work));
      points += pointCount(batch);
    }
    await file.append(encoder.tail?.() ?? []);
    if (rewritesHead) await file.replaceHead(encoder.head({ width: points, height: 1 }, true));
    report.enforce();
    return encoder.written?.() ?? points;
  }
  return rewritesHead ? rewritable(sink, write) : write(sink);
}

async function* withPauses(pieces: Iterable<Uint8Array>, work: SharedWork): AsyncGenerator<Uint8Array> {
  for (const piece of pieces) {
    if (piece.length > 0) yield piece;
    else await work.takePause();
  }
}

function storesCount(encoder: CloudEncoder): boolean {
  const [none, one] = [0, 1].map((width) => encoder.head({ width, height: 1 }, true));
  return none.some((byte, i) => byte !== one[i]);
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
