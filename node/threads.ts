import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { TaskWorker } from "../src/pool/task.js";
import type { ThreadOptions } from "../src/pool/threads.js";

function startThread(): TaskWorker {
  const worker = new Worker(new URL("./task-worker.js", import.meta.url), {
    execArgv: [],
    // Tasks make few objects, and a small nursery frees their buffers sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 1 },
  });
  return {
    postMessage: (message, { transfer }) => worker.postMessage(message, transfer),
    addEventListener: (type, listener) => worker.on(type, (data) => listener({ data, error: data })),
    terminate: () => worker.terminate(),
    keepAlive: (isOn) => (isOn ? worker.ref() : worker.unref()),
  };
}

/** The options, with Node's threads and cores where they name no others. */
export function withThreads<Options extends ThreadOptions | undefined>(options: Options): Options {
  // What is no object is refused later, in the same words as in a browser. `paths.map(readCloud)` passes an index.
  if (options === null || !["object", "undefined", "number"].includes(typeof options)) return options;
  const { jobs = availableParallelism(), startWorker = startThread } = options ?? {};
  // An option may also be inherited, or be a getter of a class.
  const inherited = new Proxy({}, { get: (_, name) => Reflect.get(Object(options), name) });
  return Object.assign(Object.create(inherited), options, { jobs, startWorker });
}
