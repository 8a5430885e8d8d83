import type { TaskTable } from "../src/pool/serve.js";
import { serve } from "../src/pool/serve.js";
import type { ThreadPort } from "../src/pool/task.js";

/** All that a worker can be asked, each under the name that it has. */
export const TASKS: TaskTable = {
  decompress: async () => (await import("./shared/compression/decompress.js")).DECOMPRESS,
  compress: async () => (await import("./shared/compression/compress.js")).COMPRESS,
  scanText: async () => (await import("./shared/scan-blocks.js")).SCAN_TEXT,
  surveyText: async () => (await import("./text/survey-block.js")).SURVEY_TEXT,
  printText: async () => (await import("./shared/print-blocks.js")).PRINT_TEXT,
  operate: async () => (await import("../src/jobs/convert/operations.js")).OPERATE,
  segment: async () => (await import("../src/jobs/segment.js")).SEGMENT,
  encodeFile: async () =>
    (await import("../src/jobs/convert/to-folder.js")).encodeFileTask((await import("./built-in.js")).BUILT_IN),
};

/**
 * Makes this worker serve the jobs that start it through their `startWorker` option.
 *
 * @example
 * ```ts
 * // worker.js
 * import { serveTasks } from "pointfield";
 * serveTasks(self);
 * ```
 */
export function serveTasks(port: ThreadPort): void {
  serve(port, TASKS);
}
