import fc from "fast-check";
import { expect } from "vitest";

export { refusal, run, testWith } from "../../../support/tools.js";

export const join = (...pieces) => new Uint8Array(Buffer.concat(pieces.map((piece) => Uint8Array.from(piece))));
export const text = (string) => new TextEncoder().encode(string);
export const SKIPPABLE_FRAME = [0x5a, 0x2a, 0x4d, 0x18, 3, 0, 0, 0, 1, 2, 3];

/** Much quicker than `toEqual` on megabytes. */
export function expectSame(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(Buffer.compare(actual, expected)).toBe(0);
}

function random(seed) {
  let state = seed | 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

export function noise(length, seed = 1) {
  const next = random(seed);
  return new Uint8Array(length).map(() => next(256));
}

/** Noise with repeats of every scale of length and distance, overlapping ones included. */
export function sample(length, seed = 1) {
  const next = random(seed);
  const bytes = noise(length, seed);
  for (let at = 1; at < length; at += next(2 ** next(10))) {
    const distance = 1 + next(Math.min(at, 2 ** next(18)));
    for (const end = Math.min(length, at + 1 + next(2 ** next(11))); at < end; at++) bytes[at] = bytes[at - distance];
  }
  return bytes;
}

export const contents = fc
  .tuple(fc.oneof(fc.nat(40), fc.nat(5000)), fc.integer())
  .map(([length, seed]) => sample(length, seed));

/** Functions that overwrite a few bytes of a copy, and sometimes cut it short. */
export const damages = fc
  .tuple(fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }), fc.option(fc.nat(), { freq: 2 }))
  .map(([changes, cut]) => (bytes) => {
    const damaged = bytes.slice();
    for (const [at, value] of changes) damaged[at % bytes.length] = value;
    return cut === null ? damaged : damaged.subarray(0, cut % (bytes.length + 1));
  });

/** The bytes that `decode` gives, or the message of its refusal, which must name a place. */
export async function outcome(decode) {
  try {
    return await decode();
  } catch (error) {
    expect(error.name, error.stack).toBe("PointfieldError");
    expect(["corrupt", "truncated", "limit"]).toContain(error.code);
    expect(error.message).toMatch(/bytes? \d+/);
    return error.message;
  }
}

/** For checksummed data: damage is refused or harmless, never a wrong result. */
export async function expectDamageCaught(compressed, content, decode, numRuns) {
  const property = fc.asyncProperty(damages, async (damage) => {
    const result = await outcome(() => decode(damage(compressed), content.length));
    if (typeof result !== "string") expectSame(result, content);
  });
  await fc.assert(property, { numRuns });
  expectSame(await decode(compressed, content.length), content);
}
