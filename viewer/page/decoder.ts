import type { Progress } from "../../index.js";
import type { Call, Methods, WorkerReport } from "../protocol.js";

/** Hears what a worker says beside its answers. */
export interface Listener {
  onWarning(message: string): void;
  onProgress(progress: Progress): void;
}

/** A worker that reads one file. */
export class Decoder {
  readonly #worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  #calls = 0;

  constructor(listener: Listener) {
    this.#worker.onmessage = ({ data }: MessageEvent<WorkerReport>) => {
      if ("warning" in data) return listener.onWarning(data.warning);
      if ("progress" in data) return listener.onProgress(data.progress);
      const waiting = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("error" in data) waiting?.reject(new Error(data.error));
      else waiting?.resolve(data.result as never);
    };
    this.#worker.onerror = ({ message }) => {
      const error = new Error(`the decoder stopped: ${message ?? "is pointfield view still running?"}`);
      for (const { reject } of this.#waiting.values()) reject(error);
    };
  }

  call<M extends keyof Methods>(method: M, ...args: Parameters<Methods[M]>): ReturnType<Methods[M]> {
    const call: Call = { id: this.#calls++, method, args };
    this.#worker.postMessage(call);
    return new Promise((resolve, reject) => this.#waiting.set(call.id, { resolve, reject })) as ReturnType<Methods[M]>;
  }

  /** Stops all reading at once. Calls under way are never answered. */
  close(): void {
    this.#worker.onmessage = null;
    this.#worker.terminate();
  }
}
