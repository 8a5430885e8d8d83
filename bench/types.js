/**
 * A file that jobs read. It is made on first use and kept in the cache.
 * @typedef {object} Input
 * @property {string} name Its name in the cache. The extension tells its format.
 * @property {number} points It holds the first so many points of the scene.
 * @property {string} [encoding]
 * @property {(path: string) => unknown} make
 */

/**
 * One row of the tables.
 * @typedef {object} Job
 * @property {string} name
 * @property {string} task An export of each JavaScript contender, a branch of the other harnesses, and a check.
 * @property {Input} input
 * @property {string} [output] The name of what the task writes.
 * @property {string} [encoding] Of the output, or of the message.
 * @property {Input} [sample] A file like the output, for the floor to write.
 * @property {boolean} [wholeProcess] Timed from outside, start-up included.
 * @property {boolean} [onNode24] Whether pointfield runs on Node 24, whichever Node runs the benchmark.
 * @property {number} [calls] Calls in each timed run, for a task too quick to time alone.
 * @property {RegExp} [lostInInput] Losses that the input's writer caused, which no reader can be blamed for.
 * @property {Check} [check] Takes the place of the task's own.
 * @property {string[]} contenders
 * @property {Target[]} targets
 */

/**
 * What one contender is asked to do.
 * @typedef {object} Request
 * @property {string} task
 * @property {string} input
 * @property {string} output A path in an empty folder. Tasks that read leave each column at `output.NAME` as float32.
 * @property {string} encoding
 * @property {number} runs
 * @property {number} seconds No run starts after so long.
 * @property {number} [calls]
 * @property {string} [sample]
 * @property {boolean} [onNode24]
 * @property {number} [jobs] The threads that pointfield may use. Default: all cores.
 */

/**
 * @typedef {object} Contender
 * @property {"ours" | "one thread" | "peer" | "floor"} role
 * @property {() => string | undefined} missing What to install, if it cannot run here.
 * @property {(request: Request) => string[] | Promise<string[]>} command
 */

/**
 * What a JavaScript contender's task returns once it is set up. Only `run` is timed.
 * @typedef {object} Prepared
 * @property {(visit: (data: Uint8Array) => void) => unknown} run Recordings hand each cloud's data to `visit`.
 * @property {(result: any) => Record<string, ArrayLike<number> | undefined>} [columns] The values in a run's result.
 * @property {(visited: any) => Uint8Array} [bytesOf] What to hash, where `visit` is handed messages.
 */

/**
 * Throws if a contender's values are wrong, and tells what it lost.
 * @typedef {(truth: Buffer, request: Request) => string[] | Promise<string[]>} Check
 */

/** @typedef {(request: Request) => Prepared | Promise<Prepared>} Task */

/**
 * How one contender did in one job.
 * @typedef {object} Result
 * @property {string} contender
 * @property {Contender["role"]} role
 * @property {"ok" | "skipped" | "failed"} status
 * @property {string} note Why it was skipped or failed, or what it lost.
 * @property {number[]} [times] Milliseconds, sorted.
 * @property {number} [median]
 * @property {number} [peakBytes]
 * @property {number} [outputBytes]
 */

/**
 * @typedef {object} Target
 * @property {string} label
 * @property {(ours: Result, others: Result[], measureOurs: (job: Job) => Promise<Result>) =>
 *   Verdict | undefined | Promise<Verdict | undefined>} judge Gives nothing where a figure that it needs is missing.
 */

/** @typedef {{ figure: string, met: boolean }} Verdict */

export {};
