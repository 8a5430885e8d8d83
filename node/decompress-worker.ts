import { parentPort } from "node:worker_threads";
import { decompress, type Method } from "../formats/shared/compression/decompress.js";
import { PointfieldError } from "../src/errors.js";
import { discard } from "./discard.js";
import type { Answer, Request } from "./second-thread.js";

async function answer({ method, data, size }: Request): Promise<void> {
  try {
    const result = await decompress(method as Method, data, size);
    parentPort?.postMessage({ result } satisfies Answer, [result.buffer as ArrayBuffer]);
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    parentPort?.postMessage({ code: error.code, message: error.message } satisfies Answer);
  }
  discard(data);
}

let turn = Promise.resolve();
parentPort?.on("message", (request: Request) => {
  turn = turn.then(() => answer(request));
});
parentPort?.postMessage("ready");
