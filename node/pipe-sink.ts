import { createWriteStream } from "node:fs";
import { finished } from "node:stream/promises";
import { untilAborted } from "../src/abort.js";
import type { Sink } from "../src/bytes/sink.js";
import { streamSink } from "../src/bytes/stream-output.js";
import { attempt } from "./io-error.js";
import { spool } from "./spool.js";

/** Writes to a named pipe or a device, which must not be replaced and cannot go back. */
export async function writeToDevice<T>(
  path: string,
  write: (sink: Sink) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const stream = createWriteStream(path);
  const closed = attempt("write", path, () => finished(stream));
  // A failure reaches the caller through the write that meets it.
  closed.catch(() => {});
  try {
    const result = await write(streamSink(stream, signal, spool));
    stream.end();
    await untilAborted(closed, signal);
    return result;
  } finally {
    stream.destroy();
  }
}
