import { untilAborted } from "../abort.js";
import { messageOf, PointfieldError, printable } from "../errors.js";
import type { Sink } from "./sink.js";
import { memorySink } from "./sink.js";
import type { Source } from "./source.js";
import { bytesSource, readUpTo } from "./source.js";

/** A web stream or a Node stream to write one file into. It is left open, for its owner to close. */
export type StreamOutput = WritableStream<Uint8Array> | { readonly writable: boolean; end(): unknown };

/** Keeps what `write` writes, wherever it can, and gives it back for reading. */
export type Spool = (write: (sink: Sink) => Promise<void>) => Promise<Source & { close?(): Promise<void> }>;

interface NodeWritable {
  readonly path?: unknown;
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  on(event: "error" | "close", listener: (error?: Error) => void): unknown;
  off(event: "error" | "close", listener: (error?: Error) => void): unknown;
}

const PIECE_BYTES = 2 ** 20;

/** Whether an output takes its bytes only in order. */
export function isStreamOutput(output: unknown): output is StreamOutput {
  if (typeof output !== "object" || output === null) return false;
  return "getWriter" in output || ("writable" in output && "end" in output && "on" in output);
}

const spoolInMemory: Spool = async (write) => {
  const sink = memorySink();
  await write(sink);
  return bytesSource(sink.bytes());
};

/** A stream as a sink. A file whose header is written again waits in the spool until it is whole. */
export function streamSink(
  stream: StreamOutput,
  signal?: AbortSignal,
  spool = spoolInMemory,
  name = pathOf(stream),
): Sink {
  const send =
    "getWriter" in stream
      ? (bytes: Uint8Array) => sendToWeb(stream, bytes)
      : (bytes: Uint8Array) => sendToNode(stream as unknown as NodeWritable, bytes);
  let sent = 0;

  async function write(bytes: Uint8Array, position: number): Promise<void> {
    if (position !== sent) throw new Error("a writer went back in a stream without asking for a rewritable sink");
    sent += bytes.length;
    try {
      // Copies, since a stream may keep what it is given.
      for (let at = 0; at < bytes.length; at += PIECE_BYTES)
        await untilAborted(send(new Uint8Array(bytes.subarray(at, at + PIECE_BYTES))), signal);
    } catch (cause) {
      if (cause instanceof PointfieldError) throw cause;
      throw new PointfieldError("io", printable(`cannot write ${name ?? "the stream"}: ${messageOf(cause)}`), {
        cause,
      });
    }
  }

  async function spooled<T>(writeWhole: (sink: Sink) => Promise<T>): Promise<T> {
    let result: T | undefined;
    const file = await spool(async (sink) => {
      result = await writeWhole(sink);
    });
    try {
      for (let at = 0; at < file.size; at += PIECE_BYTES) await write(await readUpTo(file, at, PIECE_BYTES), at);
    } finally {
      await file.close?.();
    }
    return result as T;
  }
  return { name, write, spooled };
}

function pathOf(stream: StreamOutput): string | undefined {
  return "path" in stream && typeof stream.path === "string" ? stream.path : undefined;
}

async function sendToWeb(stream: WritableStream<Uint8Array>, bytes: Uint8Array): Promise<void> {
  const writer = stream.getWriter();
  try {
    await writer.write(bytes);
  } finally {
    writer.releaseLock();
  }
}

function sendToNode(stream: NodeWritable, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    const onClose = (): void => reject(new Error("it was closed"));
    stream.on("error", reject);
    stream.on("close", onClose);
    stream.write(bytes, (error) => {
      stream.off("close", onClose);
      // After a failure the listener stays, as the event follows this call and would end the process unheard.
      if (error) return reject(error);
      stream.off("error", reject);
      resolve();
    });
  });
}
