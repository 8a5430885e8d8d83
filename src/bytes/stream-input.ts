import { abortable } from "../abort.js";
import { fail, messageOf, PointfieldError, printable } from "../errors.js";
import { errorWithoutSecrets, withoutSecrets } from "./address.js";
import { bytesOf } from "./allocate.js";

/** Bytes that come once and in order: a `Response`, a web stream, or a Node stream or other async iterable. */
export type StreamInput = Response | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** Whether an input can be read only from start to end. */
export function isStreamInput(input: unknown): input is StreamInput {
  if (typeof input !== "object" || input === null || ("size" in input && "read" in input)) return false;
  return Symbol.asyncIterator in input || "getReader" in input || "bodyUsed" in input;
}

/** The file or address that a stream comes from, if it knows. */
export function nameOfStream(stream: StreamInput): string | undefined {
  if ("bodyUsed" in stream) return withoutSecrets(stream.url) || undefined;
  return "path" in stream && typeof stream.path === "string" ? stream.path : undefined;
}

/** A copy of each piece of a stream, whose producer may use its buffer again. */
export async function* piecesOf(stream: StreamInput, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const name = printable(nameOfStream(stream) ?? "the stream");
  if ("bodyUsed" in stream) {
    if (!stream.ok)
      fail(stream.status === 404 ? "not-found" : "io", `cannot read ${name}: the server answered ${stream.status}`);
    if (stream.bodyUsed) fail("bad-argument", `cannot read ${name}: the body of the response has been read already`);
  }
  const body = "bodyUsed" in stream ? stream.body : stream;
  if (!body) return;
  try {
    for await (const piece of abortable("getReader" in body ? readAll(body) : body, signal)) {
      if (typeof piece === "string") fail("bad-argument", `${name} gives text, not bytes; open it without an encoding`);
      yield bytesOf(piece).slice();
    }
  } catch (error) {
    if (error instanceof PointfieldError) throw error;
    const cause = "bodyUsed" in stream ? errorWithoutSecrets(error) : error;
    const code = (cause as { code?: string } | null)?.code === "ENOENT" ? "not-found" : "io";
    throw new PointfieldError(code, `cannot read ${name}: ${printable(messageOf(cause))}`, { cause });
  }
}

/** The pieces of a web stream, which not every browser can iterate over. */
export async function* readAll(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}
