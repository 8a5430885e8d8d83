import { spawnSync } from "node:child_process";

const GNU_TIME = "/usr/bin/time";
const PEAK_MARK = "peak-kib=";

/** Node parses all its certificates at start-up where this is set, though nothing here uses a network. */
const DEFAULT_START = { NODE_EXTRA_CA_CERTS: undefined };

/** Whether a command exists and exits with 0. */
export const succeeds = (/** @type {string[]} */ [program, ...args]) =>
  spawnSync(program, args, { stdio: "ignore" }).status === 0;

const canMeasureMemory = succeeds([GNU_TIME, "-f", "%M", "true"]);

/**
 * Runs a command to its end. Throws the most telling line of its output if it fails.
 * @param {string[]} command
 * @param {Record<string, string>} [environment]
 * @returns {{ stdout: string, ms: number, peakBytes?: number }} The peak is of resident memory, and needs GNU time.
 */
export function run(command, environment = {}) {
  const [program, ...args] = canMeasureMemory ? [GNU_TIME, "-q", "-f", `\n${PEAK_MARK}%M`, ...command] : command;
  const options = { encoding: "utf8", env: { ...process.env, ...DEFAULT_START, ...environment }, maxBuffer: 2 ** 28 };
  const start = performance.now();
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, options);
  const ms = performance.now() - start;
  if (error) throw error;

  const [complaint, peakKib] = stderr.split(PEAK_MARK);
  if (status !== 0) {
    const lines = complaint.trim().split("\n");
    const reason = lines.findLast((line) => /^[\w .[\]]*error[\w .[\]]*:/i.test(line)) ?? lines.at(-1);
    throw new Error(reason || `ended with ${signal ?? `status ${status}`}`);
  }
  return { stdout, ms, peakBytes: peakKib ? Number(peakKib) * 1024 : undefined };
}
