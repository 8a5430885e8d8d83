import type { ErrorCode } from "../errors.js";

/**
 * Work that any thread can do. Its input and its result are plain data, and the result's arrays must be its own or
 * the input's, since they are moved back. `formats/tasks.ts` lists each task under its name.
 */
export interface Task<In, Out> {
  readonly name: string;
  run(input: In): Out | Promise<Out>;
}

/** Either end of the line between two threads, as a Web Worker and its `self` are. */
export interface ThreadPort {
  postMessage(message: unknown, options: { transfer: ArrayBuffer[] }): void;
  addEventListener(type: "message" | "error", listener: (event: object) => void): void;
}

/** A Web Worker, or anything like it, whose script calls `serveTasks`. */
export interface TaskWorker extends ThreadPort {
  terminate(): unknown;
  /** @internal Whether it keeps Node's process from ending. */
  keepAlive?(isOn: boolean): void;
}

/** What a worker is asked. */
export interface TaskRequest {
  readonly task: string;
  readonly input: unknown;
}

/** What a worker answers, in the order of the requests. A copied error would lose its class and code. */
export type TaskAnswer = { result: unknown } | { code: ErrorCode; message: string; cause?: Error } | { bug: unknown };

/** A worker's first message. It gets no work before that, so where it cannot start, nothing is lost. */
export const READY = "pointfield is ready";
