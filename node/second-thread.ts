import type { Worker } from "node:worker_threads";
import { type FolderInput, isFolder } from "../src/bytes/folder.js";
import type { Input, Source } from "../src/bytes/source.js";
import { type ErrorCode, PointfieldError } from "../src/errors.js";

/** What the second thread is asked. */
export interface Request {
  method: string;
  data: Uint8Array;
  size: number;
}

/** What it answers, in the order of the requests. */
export type Answer = { result: Uint8Array } | { code: ErrorCode; message: string };

/** Starting a thread costs as much as decompressing this many bytes. */
const WORTH_STARTING = 2 ** 25;
const WORTH_SENDING = 2 ** 16;
/** One job to work on and one waiting keep it busy; the rest is quicker on the calling thread. */
const MOST_JOBS = 2;
const IDLE_MS = 1000;

let decompressedHere = 0;
let state: "none" | "starting" | "unavailable" | Worker = "none";
let idle: NodeJS.Timeout | undefined;
const jobs: { resolve(result: Uint8Array): void; reject(error: unknown): void }[] = [];

/** The same input, whose files on disk may have their chunks decompressed on a second thread. */
export function withSecondThread(input: Input | FolderInput): Input | FolderInput {
  // Only a source whose reads may be discarded can give them away.
  const helped = (file: Input): Input =>
    (file as Source)?.discard ? { ...(file as Source), decompressElsewhere } : file;
  return isFolder(input) ? { ...input, files: Array.from(input.files, helped) } : helped(input);
}

// The thread takes the buffer of `data` for good. Undefined where that would not pay now.
function decompressElsewhere(method: string, data: Uint8Array, size: number): Promise<Uint8Array> | undefined {
  // A second zstd library would take another 45 MB.
  if (size < WORTH_SENDING || method === "zstd") return undefined;
  if (typeof state === "string") {
    decompressedHere += size;
    if (state === "none" && decompressedHere >= WORTH_STARTING) void start().catch(() => (state = "unavailable"));
    return undefined;
  }
  if (jobs.length >= MOST_JOBS) return undefined;
  state.postMessage({ method, data, size } satisfies Request, [data.buffer as ArrayBuffer]);
  state.ref();
  return new Promise((resolve, reject) => jobs.push({ resolve, reject }));
}

// The thread gets work only after it has reported, so where it cannot start, as in a bundle, nothing is lost.
async function start(): Promise<void> {
  state = "starting";
  const [{ availableParallelism }, { Worker }] = await Promise.all([import("node:os"), import("node:worker_threads")]);
  if (availableParallelism() < 2) throw new Error("there is one core");
  const worker = new Worker(new URL("./decompress-worker.js", import.meta.url), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  worker.on("message", (answer: Answer | "ready") => {
    if (answer === "ready") state = worker;
    else if ("result" in answer) jobs.shift()?.resolve(answer.result);
    else jobs.shift()?.reject(new PointfieldError(answer.code, answer.message));
    if (jobs.length === 0) rest(worker);
  });
  worker.on("error", (cause) => {
    state = "unavailable";
    for (const job of jobs.splice(0)) job.reject(new PointfieldError("io", "a decompressing thread failed", { cause }));
  });
  worker.unref();
}

// A resting thread does not keep the process alive, and soon gives its memory back.
function rest(worker: Worker): void {
  worker.unref();
  clearTimeout(idle);
  idle = setTimeout(() => {
    if (jobs.length > 0 || state !== worker) return;
    [state, decompressedHere] = ["none", 0];
    void worker.terminate();
  }, IDLE_MS).unref();
}
