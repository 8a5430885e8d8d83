import { onTestFinished } from "vitest";
import { serveTasks } from "../../index.js";

/**
 * A `startWorker` whose workers live on this thread, behind real message ports. `seen` counts them, lists the tasks that
 * they were sent, and counts those that were ended.
 */
export function portWorkers(serve = serveTasks) {
  const seen = { started: 0, ended: 0, tasks: [] };
  const channels = [];
  onTestFinished(() => channels.forEach(({ port1 }) => void port1.close()));
  function startWorker() {
    const { port1, port2 } = new MessageChannel();
    channels.push({ port1, port2 });
    seen.started++;
    port2.addEventListener("message", ({ data }) => seen.tasks.push(data.task));
    serve(port2, port1);
    const terminate = () => {
      seen.ended++;
      port1.close();
    };
    return Object.assign(port1, { terminate });
  }
  return { startWorker, seen };
}
