import type { Call, Methods, WorkerReport } from "../protocol.js";
import { frameOf } from "./frame.js";
import { inputOf } from "./input.js";
import { type InputReader, openReader } from "./reader.js";

const PROGRESS_MILLISECONDS = 100;

const report = (message: WorkerReport, transfer: Transferable[] = []): void => self.postMessage(message, { transfer });

let reader: InputReader;
let progressedAt = 0;

const methods: Methods = {
  async open(target) {
    const { input, size, options } = inputOf(target);
    reader = await openReader(input, {
      ...options,
      onWarning: ({ message }) => report({ warning: message }),
      onProgress(progress) {
        if (performance.now() - progressedAt < PROGRESS_MILLISECONDS) return;
        progressedAt = performance.now();
        report({ progress });
      },
    });
    return { format: reader.format, topics: reader.topics, size };
  },
  frame: async (place, colourField) => frameOf(await reader.read(place), colourField),
  save: (place, format) => reader.save(place, format),
};

self.onmessage = async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    const result: object = await Reflect.apply(methods[method], undefined, args);
    const arrays = Object.values(result).filter(ArrayBuffer.isView);
    report(
      { id, result },
      arrays.map((array) => array.buffer),
    );
  } catch (error) {
    report({ id, error: error instanceof Error ? error.message : String(error) });
  }
};
