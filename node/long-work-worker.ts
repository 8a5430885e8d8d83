import { parentPort } from "node:worker_threads";
import type { Cloud } from "../src/cloud.js";
import { PointfieldError } from "../src/errors.js";
import type { Tabletop } from "../src/ops/tabletop/tabletop.js";
import type { WorkAnswer, WorkRequest } from "./long-work.js";
import { LONG_WORK } from "./long-work.js";

parentPort?.on("message", async ({ name, args }: WorkRequest) => {
  try {
    const result: Cloud | Tabletop = await Reflect.apply(LONG_WORK[name], undefined, args);
    const { data } = "cloud" in result ? result.cloud : result;
    parentPort?.postMessage({ result } satisfies WorkAnswer, [data.buffer as ArrayBuffer]);
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    parentPort?.postMessage({ code: error.code, message: error.message } satisfies WorkAnswer);
  }
});
parentPort?.postMessage("ready");
