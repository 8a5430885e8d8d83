import { parentPort } from "node:worker_threads";
import { decompress, type Method } from "../formats/compression/decompress.js";
import { PointfieldError } from "../src/errors.js";
import type { Answer, Request } from "./second-thread.js";

async function answer({ method, data, size }: Request): Promise<void> {
  const send = (reply: Answer, ...owned: Uint8Array[]): void =>
    parentPort?.postMessage(reply, [...new Set(owned.map((bytes) => bytes.buffer as ArrayBuffer))]);
  try {
    const result = await decompress(method as Method, data, size);
    send({ data, result }, data, result);
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    send({ data, code: error.code, message: error.message }, data);
  }
}

let turn = Promise.resolve();
parentPort?.on("message", (request: Request) => {
  turn = turn.then(() => answer(request));
});
parentPort?.postMessage("ready");
