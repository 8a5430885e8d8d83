import { untilAborted } from "../../abort.js";
import { allocate } from "../../bytes/allocate.js";
import { Feed, type Reading } from "../../bytes/feed.js";
import type { Source } from "../../bytes/source.js";
import { readUpTo } from "../../bytes/source.js";
import { type Cloud, type CloudHeader, joinBatches, pointBytes, pointCount, rowOf } from "../../cloud.js";
import type { CloudFormat, OpenedCloud } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { Encoding, JobOptions, ReaderOptions } from "../../codec/options.js";
import { checkAborted, counted, fail, located, locating } from "../../errors.js";
import type { Field } from "../../field.js";
import type { Extent } from "../../levels.js";
import { extentOf, NO_EXTENT } from "../../levels.js";
import { SharedWork } from "../../pool/shared-work.js";
import { Threads } from "../../pool/threads.js";
import type { Warn } from "../../report.js";

/** A cloud that comes a batch at a time. */
export interface CloudStream {
  readonly header: CloudHeader;
  /** Whether the header's width and height are final. If not, the cloud is one row of however many points come. */
  readonly isCounted: boolean;
  /** Whether `batches` may be called only once. */
  readonly isReadOnce?: boolean;
  /** Each call starts again. A batch may have no points, and carry only a piece of an extra. */
  batches(): AsyncIterable<Cloud>;
}

/** A cloud in memory as a stream of one batch. */
export function streamOf(cloud: Cloud): CloudStream {
  return {
    header: cloud,
    isCounted: true,
    async *batches() {
      yield cloud;
    },
  };
}

/** The stream with each batch changed. `change` keeps the number of points, and also takes a batch without any. */
export function mapStream(stream: CloudStream, change: (batch: Cloud) => Cloud): CloudStream {
  const { width, height } = stream.header;
  const empty = change(rowOf(stream.header, 0, new Uint8Array(0)));
  return {
    ...stream,
    header: { ...empty, width, height, rowStep: width * empty.pointStep },
    async *batches() {
      for await (const batch of stream.batches()) yield change(batch);
    },
  };
}

/** The extent of the finite values of each group of fields, from a pass of its own. */
export async function extentsIn(stream: CloudStream, groups: readonly (readonly Field[])[]): Promise<Extent[]> {
  let extents = groups.map(() => NO_EXTENT);
  for await (const batch of stream.batches()) extents = groups.map((fields, i) => extentOf(batch, fields, extents[i]));
  return extents;
}

/** The stream of a cloud file. */
export interface FileStream extends CloudStream {
  readonly encoding: Encoding;
}

const BATCH_BYTES = 1 << 20;

/** Reads a cloud file's header, and streams the rest. */
export async function openStream(
  format: CloudFormat,
  source: Source,
  options: JobOptions & ReaderOptions,
): Promise<FileStream> {
  const { signal, onProgress, limits, types, batchBytes = BATCH_BYTES } = options;
  if (!(batchBytes >= 1)) fail("bad-argument", `\`batchBytes\` must be 1 or more, not ${batchBytes}`);
  const reader = format.reader ?? fail("unsupported", `${format.name} can be written, but not read`);
  const own = pickOptions(options, reader.options);
  const openCodec = await reader.load();
  const work = new SharedWork(new Threads(options));

  async function run<T>(feed: Feed, reading: Reading<T>): Promise<T> {
    for (let step = reading.next(); ; step = reading.next()) {
      if (step.done) return step.value;
      await resume(feed);
    }
  }
  // A codec pauses for a thread, or else for more input.
  const resume = (feed: Feed): Promise<unknown> => work.takePause() ?? refill(feed);
  async function refill(feed: Feed): Promise<void> {
    checkAborted(signal);
    const length = Math.max(feed.wanted, Math.floor(batchBytes));
    feed.refill(await untilAborted(readUpTo(source, feed.position, length), signal));
  }
  async function open(onWarning: Warn | undefined): Promise<OpenedCloud & { feed: Feed }> {
    const feed = new Feed(new Uint8Array(0), source.size);
    return { ...(await run(feed, openCodec(feed, { ...own, limits, batchBytes, types, onWarning, work }))), feed };
  }

  let unread: (OpenedCloud & { feed: Feed }) | undefined = await open(options.onWarning).catch((error) => {
    throw located(error, source.name);
  });
  const { header, encoding } = unread;

  async function* batches(): AsyncGenerator<Cloud> {
    const first = unread;
    unread = undefined;
    const { feed, body } = first ?? (await open(undefined));
    for (const batch of body) {
      checkAborted(signal);
      if (batch === undefined) await resume(feed);
      else {
        onProgress?.({ done: feed.position, total: feed.size });
        yield withStandingExtras(batch, header);
      }
    }
    onProgress?.({ done: feed.size, total: feed.size });
  }
  return { header, encoding, isCounted: true, batches: () => locating(source.name, batches()) };
}

// An edit may depend on such an extra, as renaming does on PLY's literal names, and must treat each batch as the header.
function withStandingExtras(batch: Cloud, { extras = [] }: CloudHeader): Cloud {
  const own = batch.extras ?? [];
  const lacking = extras.filter((extra) => !extra.followsPoints && !own.some(({ key }) => key === extra.key));
  if (lacking.length === 0) return batch;
  return { ...batch, extras: [...own, ...lacking.map((extra) => ({ ...extra, data: new Uint8Array(0) }))] };
}

/** The whole cloud of a stream. One that memory cannot hold is refused from its header, before it is read. */
export async function collect(stream: CloudStream): Promise<Cloud> {
  const { header, isCounted } = stream;
  const batches: Cloud[] = [];
  let data: Uint8Array | undefined;
  let [points, copied, filled] = [0, 0, 0];
  for await (const batch of stream.batches()) {
    // A single batch is not copied, and a file that ends within its first is called cut short, whatever it claims.
    if (isCounted && points > 0 && pointCount(batch) > 0) data ??= allocateWhole(header);
    points += pointCount(batch);
    batches.push(batch);
    for (; data && copied < batches.length; copied++) {
      const bytes = pointBytes(batches[copied]);
      data.set(bytes, filled);
      filled += bytes.length;
      // Its extras are still needed.
      batches[copied] = rowOf(batches[copied], 0, new Uint8Array(0));
    }
  }
  const cloud = { ...joinBatches(header, batches), ...(data && { data }) };
  return isCounted ? cloud : rowOf(cloud, points, cloud.data);
}

function allocateWhole(header: CloudHeader): Uint8Array {
  try {
    return allocate(pointCount(header) * header.pointStep);
  } catch (error) {
    throw located(error, `the whole cloud of ${counted(pointCount(header), "point")} is needed at once`);
  }
}
