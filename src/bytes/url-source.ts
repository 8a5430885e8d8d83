import { fail, PointfieldError } from "../errors.js";
import { concatBytes } from "./allocate.js";
import { isCompressed, PARTIAL_CONTENT, RANGE_NOT_SATISFIABLE, type UrlAnswer, UrlClient } from "./url-client.js";

const FIRST_BYTE = { range: { offset: 0, length: 1 } };
const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

/** A URL as a source of ranges. */
interface UrlSource {
  size: number;
  name: string;
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** What `Content-Range` says (RFC 9110, 14.4). */
interface ContentRange {
  offset: number;
  length: number;
  size: number | undefined;
}

/** Reads a URL with range requests. Where those do not serve, the whole file is fetched once and kept. */
export async function urlSource(url: URL, signal?: AbortSignal): Promise<UrlSource> {
  const client = new UrlClient(url, signal);
  const probe = await probeOf(client);
  // An empty file has no first byte, so it comes as status 416 with no bytes.
  if (probe && !isPart(probe)) return wholeSource(client, probe);
  // Where another origin hides the coding, the only sign of it is a first byte that decodes to nothing.
  if (probe && probe.bytes.length > 0 && !isOfCompressedBytes(probe)) {
    const size = rangeOf(probe)?.size ?? (await askSize(client));
    if (size !== undefined) return rangeSource(client, probe, size);
  }
  return wholeSource(client, await client.ask());
}

// Chromium fails a range of a file that is stored compressed just as if the server were down. So a page gives up on
// ranges only once it has seen that the server is up.
async function probeOf(client: UrlClient): Promise<UrlAnswer | undefined> {
  if (!globalThis.location) return client.ask(FIRST_BYTE);
  const probe = await client.askUnlessSilent(FIRST_BYTE);
  if (probe) return probe;
  await client.ask({ skipsBody: true });
  return client.askUnlessSilent(FIRST_BYTE);
}

// Another origin shows Content-Range only if it chooses to, but always shows Content-Length.
async function askSize(client: UrlClient): Promise<number | undefined> {
  const { headers } = await client.ask({ method: "HEAD" }).catch((error) => {
    if (error instanceof PointfieldError && error.code === "aborted") throw error;
    // A signed URL is good for one method only.
    return client.ask({ skipsBody: true });
  });
  const length = headers.get("Content-Length");
  return length === null || isCompressed(headers) ? undefined : Number(length);
}

function wholeSource(client: UrlClient, answer: UrlAnswer): UrlSource {
  const bytes = wholeFileOf(client, answer);
  return { size: bytes.length, name: client.name, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

function wholeFileOf(client: UrlClient, answer: UrlAnswer): Uint8Array {
  const { bytes } = answer;
  if (answer.status === PARTIAL_CONTENT && bytes.length !== rangeOf(answer)?.size) {
    throw client.error("the server sends a part when it is asked for the whole");
  }
  if (isZstd(answer) && ZSTD_MAGIC.every((byte, i) => bytes[i] === byte)) {
    throw client.error("this runtime does not decode Content-Encoding: zstd", "unsupported");
  }
  return bytes;
}

function rangeSource(client: UrlClient, probe: UrlAnswer, size: number): UrlSource {
  let whole: Uint8Array | undefined;

  // Ranges of two versions must not be combined (RFC 9110, 15.3.7.3). If-Match would cost another origin a preflight.
  function checkUnchanged({ status, headers }: UrlAnswer, sizeNow = size): void {
    const isResized = status === RANGE_NOT_SATISFIABLE || sizeNow !== size;
    const sign = isResized ? "size" : changedValidator(probe.headers, headers);
    if (sign) fail("io", `${client.name} changed while it was read: its ${sign} differs`);
  }

  /** At least the first byte of a range. A server may send less than it is asked for, or more. */
  async function readSome(offset: number, length: number): Promise<Uint8Array> {
    if (whole) return whole.subarray(offset, offset + length);
    const answer = await client.ask({ range: { offset, length } });
    if (!isPart(answer) || isOfCompressedBytes(answer)) {
      const all = isPart(answer) ? await client.ask() : answer;
      const bytes = wholeFileOf(client, all);
      checkUnchanged(all, bytes.length);
      whole = bytes;
      return whole.subarray(offset, offset + length);
    }
    const sent = rangeOf(answer) ?? { offset, length, size };
    checkUnchanged(answer, sent.size);
    const [skipped, { bytes }] = [offset - sent.offset, answer];
    if (skipped < 0 || skipped >= bytes.length || bytes.length > sent.length) {
      const got = `${bytes.length} bytes as the ${sent.length} at byte ${sent.offset}`;
      throw client.error(`asked for ${length} bytes at byte ${offset}, the server sent ${got}`);
    }
    return bytes.subarray(skipped, skipped + length);
  }

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    const end = Math.min(offset + length, size);
    for (let at = offset; at < end; at += pieces[pieces.length - 1].length) pieces.push(await readSome(at, end - at));
    return concatBytes(pieces);
  }
  return { size, name: client.name, read };
}

function rangeOf({ headers }: UrlAnswer): ContentRange | undefined {
  const [, first, last, size] = /(\d+)-(\d+)\/(\d+)?/.exec(headers.get("Content-Range") ?? "") ?? [];
  if (first === undefined) return undefined;
  return { offset: Number(first), length: Number(last) - Number(first) + 1, size: size ? Number(size) : undefined };
}

// Some servers send a range with status 200.
function isPart(answer: UrlAnswer): boolean {
  return answer.status === PARTIAL_CONTENT || rangeOf(answer) !== undefined;
}

// A range counts bytes of the file as it is stored (RFC 9110, 14.1.2), and compressed ones do not decode alone.
function isOfCompressedBytes(answer: UrlAnswer): boolean {
  return isZstd(answer) || (isCompressed(answer.headers) && answer.bytes.length !== rangeOf(answer)?.length);
}

// Not every runtime decodes it, and the others hand its bytes on as they are.
function isZstd({ headers }: UrlAnswer): boolean {
  return /zstd/i.test(headers.get("Content-Encoding") ?? "");
}

// The ETag decides where both answers show one, as copies of a file may differ in their times. A proxy may weaken it.
function changedValidator(before: Headers, now: Headers): string | undefined {
  const name = ["ETag", "Last-Modified"].find((each) => before.has(each) && now.has(each));
  if (name === undefined) return undefined;
  const [was, is] = [before, now].map((headers) => headers.get(name)?.replace(/^W\//, ""));
  return was === is ? undefined : name;
}
