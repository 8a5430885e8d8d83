// The kinds of target that a job can set for us. All compare medians from the same run.

/** @import { Job, Result, Target, Verdict } from "./types.js" */

/** At least `factor` times as fast as the fastest peer that gave right values, `loops` aside. @returns {Target} */
export function fasterThanPeers(/** @type {number} */ factor, /** @type {string[]} */ loops = []) {
  return {
    label: `≥ ${factor} × as fast as the fastest ${loops.length > 0 ? "library" : "peer"}`,
    judge(ours, others) {
      const peers = others.filter(({ role, contender }) => role === "peer" && !loops.includes(contender));
      const [fastest] = peers.sort((a, b) => a.median - b.median);
      if (!fastest) return undefined;
      const ratio = fastest.median / ours.median;
      return { figure: `${times(ratio)} ${fastest.contender}`, met: ratio >= factor };
    },
  };
}

/** At least `factor` times as fast as one contender. */
export function fasterThan(/** @type {string} */ name, /** @type {number} */ factor) {
  return against(name, `≥ ${factor} × as fast as ${name}`, (ours, other) => {
    const ratio = other.median / ours.median;
    return { figure: times(ratio), met: ratio >= factor };
  });
}

/** At most `factor` times the time of one contender. */
export function within(/** @type {number} */ factor, /** @type {string} */ name) {
  return against(name, `≤ ${factor} × the time of "${name}"`, (ours, other) => atMost(factor, ours, other));
}

/** At most `ms` slower than one contender. */
export function startsWithin(/** @type {number} */ ms, /** @type {string} */ name) {
  return against(name, `≤ ${ms} ms over ${name}`, (ours, other) => {
    const extra = ours.median - other.median;
    return { figure: `${extra.toFixed(1)} ms`, met: extra <= ms };
  });
}

/** An output at most `percent` larger than one contender's. */
export function noLargerThan(/** @type {string} */ name, /** @type {number} */ percent) {
  return against(name, `≤ ${percent}% larger than ${name}'s file`, (ours, other) => {
    const excess = 100 * (ours.outputBytes / other.outputBytes - 1);
    return { figure: `${excess > 0 ? "+" : ""}${excess.toFixed(1)}%`, met: excess <= percent };
  });
}

/** No slower than we are in another job with as many points. @returns {Target} */
export function keepsUpWith(/** @type {Job} */ other) {
  return {
    label: `≤ the time of "${other.name}"`,
    async judge(ours, _others, measureOurs) {
      const base = await measureOurs(other);
      return base.status === "ok" ? atMost(1, ours, base) : undefined;
    },
  };
}

/** At most `factor` times our own time in a smaller job. @returns {Target} */
export function growsAtMost(/** @type {number} */ factor, /** @type {Job} */ smaller, /** @type {string} */ size) {
  return {
    label: `≤ ${factor} × the time for ${size}`,
    async judge(ours, _others, measureOurs) {
      const base = await measureOurs(smaller);
      return base.status === "ok" ? atMost(factor, ours, base) : undefined;
    },
  };
}

/** A peak of resident memory of at most `megabytes`. @returns {Target} */
export function peakMemory(/** @type {number} */ megabytes) {
  return {
    label: `≤ ${megabytes} MB peak`,
    judge: ({ peakBytes }) =>
      peakBytes ? { figure: `${Math.round(peakBytes / 1e6)} MB`, met: peakBytes <= megabytes * 1e6 } : undefined,
  };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {(ours: Result, other: Result) => Verdict} compare
 * @returns {Target}
 */
function against(name, label, compare) {
  return {
    label,
    judge(ours, others) {
      const other = others.find(({ contender }) => contender === name);
      return other && compare(ours, other);
    },
  };
}

function atMost(factor, ours, other) {
  const ratio = ours.median / other.median;
  return { figure: times(ratio), met: ratio <= factor };
}

const times = (ratio) => `${ratio.toFixed(2)} ×`;
