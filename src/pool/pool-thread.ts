import { messageOf, PointfieldError } from "../errors.js";
import type { Task, TaskAnswer, TaskRequest, TaskWorker } from "./task.js";
import { READY } from "./task.js";
import { buffersIn, withCopiedArrays } from "./transfer.js";

/** A task with its input, on its way through the pool. */
export interface Assignment {
  readonly task: Task<unknown, unknown>;
  readonly input: unknown;
  /** Whether the input's buffers may be moved, and need no copy. */
  readonly isOwned: boolean;
  /** Whether it needs a thread to itself, which its signal can end. */
  readonly isLong: boolean;
  /** How many of the pool's threads its job may use. */
  readonly threads: number;
  readonly signal: AbortSignal | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** One to work on and one waiting keep a thread busy. */
const MOST_ASSIGNMENTS = 2;
/** A script that has not reported by now never will. */
const LONGEST_START_MS = 10_000;
const IDLE_MS = 1000;

/** The calling thread's side of one worker. At rest it keeps no process alive, and soon gives its memory back. */
export class PoolThread {
  /** `failed` is for one that never started. */
  state: "starting" | "ready" | "ended" | "failed" = "starting";
  readonly assignments: Assignment[] = [];
  readonly #worker: TaskWorker;
  readonly #onChange: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(worker: TaskWorker, onChange: () => void) {
    this.#worker = worker;
    this.#onChange = onChange;
    worker.addEventListener("message", (event) => this.#hear((event as MessageEvent).data));
    worker.addEventListener("error", (event) => this.end((event as ErrorEvent).error ?? (event as ErrorEvent).message));
    // The wait has two parts, so that a report is still heard which came while this thread was busy.
    this.#rest(LONGEST_START_MS, () => this.#rest(IDLE_MS));
  }

  hasRoomFor({ isLong }: Assignment): boolean {
    const [first] = this.assignments;
    if (this.state !== "ready") return false;
    return !first || (!isLong && !first.isLong && this.assignments.length < MOST_ASSIGNMENTS);
  }

  /** False where the input turns out not to be plain data. It is then untouched. */
  post(assignment: Assignment): boolean {
    try {
      const input = assignment.isOwned ? assignment.input : withCopiedArrays(assignment.input);
      const request: TaskRequest = { task: assignment.task.name, input };
      this.#worker.postMessage(request, { transfer: [...buffersIn(input)] });
    } catch {
      return false;
    }
    this.assignments.push(assignment);
    clearTimeout(this.#timer);
    this.keepAlive(true);
    return true;
  }

  /** Sets whether the thread keeps the process from ending. */
  keepAlive(isOn: boolean): void {
    this.#worker.keepAlive?.(isOn);
  }

  /** Stops the thread, and fails what it was working on. */
  end(cause?: unknown): void {
    if (this.state === "ended" || this.state === "failed") return;
    this.state = this.state === "starting" ? "failed" : "ended";
    clearTimeout(this.#timer);
    this.#worker.terminate();
    for (const { reject } of this.assignments.splice(0)) {
      reject(new PointfieldError("io", `a worker thread failed: ${messageOf(cause)}`, { cause }));
    }
    this.#onChange();
  }

  #hear(answer: TaskAnswer | typeof READY): void {
    if (this.state === "starting" && answer === READY) this.state = "ready";
    else if (this.state !== "ready" || typeof answer !== "object" || answer === null) return;
    else if ("result" in answer) this.assignments.shift()?.resolve(answer.result);
    else if ("code" in answer) this.assignments.shift()?.reject(errorOf(answer));
    else if ("bug" in answer) this.assignments.shift()?.reject(answer.bug);
    if (this.assignments.length === 0) this.#rest(IDLE_MS);
    this.#onChange();
  }

  #rest(ms: number, then = (): void => this.end()): void {
    this.keepAlive(false);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(then, ms);
    this.#timer.unref?.();
  }
}

function errorOf({ code, message, cause }: Extract<TaskAnswer, { code: unknown }>): PointfieldError {
  return new PointfieldError(code, message, cause && { cause });
}
