import { PointfieldError } from "../errors.js";
import type { Task, TaskAnswer, TaskRequest, ThreadPort } from "./task.js";
import { READY } from "./task.js";
import { buffersIn } from "./transfer.js";

/** Loads each task by its name. */
export type TaskTable = Readonly<Record<string, () => Promise<Task<never, unknown>>>>;

/** The worker's side of the pool: answers requests one after another. `discard` frees an input that is used up. */
export function serve(port: ThreadPort, tasks: TaskTable, discard?: (bytes: Uint8Array) => void): void {
  const send = (answer: TaskAnswer): void => port.postMessage(answer, { transfer: [...buffersIn(answer)] });

  async function answer({ task, input }: TaskRequest): Promise<void> {
    try {
      send({ result: await (await tasks[task]()).run(input as never) });
    } catch (error) {
      send(answerOf(error));
    }
    for (const buffer of buffersIn(input)) discard?.(new Uint8Array(buffer));
  }

  let turn = Promise.resolve();
  port.addEventListener("message", (event) => {
    turn = turn.then(() => answer((event as MessageEvent<TaskRequest>).data));
  });
  port.postMessage(READY, { transfer: [] });
}

function answerOf(error: unknown): TaskAnswer {
  if (!(error instanceof PointfieldError)) return { bug: error };
  return { code: error.code, message: error.message, cause: error.cause instanceof Error ? error.cause : undefined };
}
