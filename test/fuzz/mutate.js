import { sealPng, sealWal } from "./checksums.js";

// Mutations of bytes. Each takes a Buffer and a source of chance, and returns another Buffer.

/** Chance that depends on the run's seed and the case's number alone, so that any case can be made again. */
export function chanceOf(seed, index) {
  let state = Math.imul(seed, 0x85ebca6b) ^ Math.imul(index + 1, 0xc2b2ae35);
  const below = (count) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * count);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const POWERS = [7n, 8n, 15n, 16n, 24n, 28n, 31n, 32n, 53n, 63n, 64n].map((bits) => 1n << bits);
const BOUNDARIES = [-1n, 0n, 0n, 0n, 0n, 1n, 2n, 3n, 10n ** 8n, 10n ** 9n, 10n ** 15n].flatMap((n) => [n, n]);
BOUNDARIES.push(...POWERS.flatMap((power) => [power - 1n, power]));
const ODD_WORDS = ["", "nan", "-inf", "1e999", "1e-999", "0x10", "0.5", "-0", "9".repeat(400), "\0", "\xff", '"', "%"];
ODD_WORDS.push("__proto__", "constructor", "null", "[]", "{}", "*a", "_", "rgb", "list", "Header", "\r");
ODD_WORDS.push("{toString: a}", "[".repeat(5000) + "]".repeat(5000));

// Without the look-behind, a long text with no line end takes quadratic time.
const LINE = /(?<![ -~])[ -~]+\n/g;

const replace = (bytes, at, length, piece) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(piece, "latin1"), bytes.subarray(at + length)]);
const matches = (bytes, pattern) => [...bytes.toString("latin1").matchAll(pattern)];

/** Mostly a place at or just before a byte that is not padding. */
function placeIn(bytes, { below }) {
  let at = below(bytes.length);
  for (let tries = 0; tries < 20 && (bytes[at] === 0 || bytes[at] === 32); tries++) at = below(bytes.length);
  return below(3) === 0 ? Math.max(0, at - below(8)) : at;
}

function overwrite(bytes, at, piece) {
  const copy = Buffer.from(bytes);
  Buffer.from(piece, "latin1").copy(copy, at);
  return copy;
}

function integerBytes(value, size, bigEndian) {
  const piece = Buffer.alloc(8);
  piece.writeBigUInt64LE(BigInt.asUintN(64, value));
  return bigEndian ? piece.subarray(0, size).reverse() : piece.subarray(0, size);
}

/** Replaces one match of `pattern`. Half of the time the length stays, so that a container around the text holds. */
const inText = (pattern, change) => (bytes, chance, donor) => {
  const found = chance.pick(matches(bytes, pattern));
  if (!found) return bytes;
  const text = change(found[0], chance, () => chance.pick(matches(donor, pattern))?.[0] ?? "");
  if (chance.below(2) === 0 && bytes.includes(0)) return overwrite(bytes, found.index, text.padEnd(found[0].length));
  return replace(bytes, found.index, found[0].length, text);
};

const MUTATIONS = {
  flipBit(bytes, chance) {
    const at = placeIn(bytes, chance);
    return overwrite(bytes, at, [bytes[at] ^ (1 << chance.below(8))]);
  },
  nudgeByte(bytes, chance) {
    const at = placeIn(bytes, chance);
    return overwrite(bytes, at, [bytes[at] + chance.below(9) - 4]);
  },
  boundaryInBinary(bytes, chance) {
    const value = chance.pick([...BOUNDARIES, BigInt(bytes.length)]);
    return overwrite(bytes, placeIn(bytes, chance), integerBytes(value, chance.pick([1, 2, 4, 8]), !chance.below(3)));
  },
  /** A small 32-bit word is likely a length or a count. */
  boundaryInLength(bytes, chance) {
    const places = [];
    for (let at = 0; at + 4 <= bytes.length; at++) {
      if (bytes[at] !== 0 && bytes[at + 1] < 32 && (bytes[at + 2] | bytes[at + 3]) === 0) places.push(at);
    }
    return overwrite(bytes, chance.pick(places) ?? 0, integerBytes(chance.pick(BOUNDARIES), 4, false));
  },
  boundaryInText: inText(/\b\d+\b/g, (_, { pick }) => String(pick(BOUNDARIES))),
  /** Changes a number wherever it stands, so that WIDTH and POINTS still agree. */
  boundaryThroughout(bytes, { pick }) {
    const number = pick(matches(bytes, /\b\d+\b/g))?.[0] ?? "0";
    const boundary = String(pick(BOUNDARIES));
    const text = bytes.toString("latin1").replace(/\b\d+\b/g, (found) => (found === number ? boundary : found));
    return Buffer.from(text, "latin1");
  },
  oddWord: inText(/""|[\w.-]+/g, (_, { pick }) => pick(ODD_WORDS)),
  otherWord: inText(/[A-Za-z]\w*/g, (_, __, donated) => donated()),
  repeatLine: inText(LINE, (line, { pick }) => line.repeat(pick([0, 0, 0, 2, 2, 3, 300]))),
  otherLine: inText(LINE, (line, _, donated) => line + donated()),
  cut: (bytes, { below }) => bytes.subarray(0, below(bytes.length)),
  remove: (bytes, chance) => replace(bytes, placeIn(bytes, chance), 1 + chance.below(16), ""),
  repeatPiece(bytes, chance) {
    const at = placeIn(bytes, chance);
    const piece = bytes.toString("latin1", at, at + 1 + chance.below(8));
    return replace(bytes, at, 0, piece.repeat(chance.pick([1, 2, 100, 5000])));
  },
  splice(bytes, chance, donor) {
    const from = placeIn(donor, chance);
    return overwrite(bytes, placeIn(bytes, chance), donor.subarray(from, from + 1 + chance.below(64)));
  },
};

/** The case of that number: a seed with one of its files mutated a few times. */
export function caseOf(seeds, seed, index) {
  const chance = chanceOf(seed, index);
  const original = seeds[index % seeds.length];
  const name = chance.pick(Object.keys(original.files));
  let bytes = Buffer.from(original.files[name]);
  const steps = Array.from({ length: chance.pick([1, 1, 1, 2, 2, 3, 4, 6]) }, () =>
    chance.pick(Object.keys(MUTATIONS)),
  );
  for (const step of steps) {
    const donor = chance.pick(Object.values(chance.pick([original, original, chance.pick(seeds)]).files));
    bytes = MUTATIONS[step](bytes, chance, Buffer.from(donor));
  }
  if (name.endsWith("-wal") && chance.below(4) > 0) bytes = sealWal(bytes);
  if (original.target === "image" && chance.below(4) > 0) bytes = sealPng(bytes);
  return { ...original, steps, files: { ...original.files, [name]: new Uint8Array(bytes) }, chance };
}
