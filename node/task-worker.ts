import { parentPort } from "node:worker_threads";
import { TASKS } from "../formats/tasks.js";
import { serve } from "../src/pool/serve.js";
import { discard } from "./discard.js";

serve(parentPort as unknown as MessagePort, TASKS, discard);
