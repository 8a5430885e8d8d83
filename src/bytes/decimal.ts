/** 1e0 to 1e63, each the nearest double; those up to 1e22 are exact. */
export const POWERS_OF_TEN = /* @__PURE__ */ Float64Array.from({ length: 64 }, (_, exponent) =>
  Number(`1e${exponent}`),
);

const DECIMAL = /^[+-]?(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const NOT_A_NUMBER = /^[+-]?(?:[qs]?nan[qs]?(?:\(\w*\))?|1\.#(?:[qs]nan|ind)0*(?:e\+0+)?)$/i;
const INFINITY = /^[+-]?(?:inf(?:inity)?|1\.#inf0*(?:e\+0+)?)$/i;

/** The double that a token spells, in any of the ways that C libraries print them, or undefined. */
export function parseFloat64(token: string): number | undefined {
  if (DECIMAL.test(token)) return Number(token);
  if (INFINITY.test(token)) return token[0] === "-" ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(token) ? Number.NaN : undefined;
}

const FLOAT32_OVERFLOW = 2 ** 128;

/** The float32 nearest to a token's exact value, or undefined. */
export function parseFloat32(token: string): number | undefined {
  const double = parseFloat64(token);
  if (double === undefined || !Number.isFinite(double)) return double;
  const magnitude = Math.abs(double);
  const chosen = Math.min(Math.fround(magnitude), FLOAT32_OVERFLOW);
  const other = 2 * magnitude - chosen;
  if (other === chosen || Math.fround(other) !== other) return Math.fround(double);
  // The double lies midway between two floats, but the text may not: rounding twice could pick the wrong one.
  const side = compareExactly(token, magnitude);
  const nearest = side === 0 ? chosen : side > 0 ? Math.max(chosen, other) : Math.min(chosen, other);
  return Math.fround(double < 0 ? -nearest : nearest);
}

// Every midpoint of two float32s is a multiple of 2^-150.
const MIDPOINT_SCALE = 150;

function compareExactly(token: string, midpoint: number): number {
  const { digits, exponent } = exactValue(token);
  const text = (digits * 10n ** BigInt(Math.max(exponent, 0))) << BigInt(MIDPOINT_SCALE);
  const binary = BigInt(midpoint * 2 ** MIDPOINT_SCALE) * 10n ** BigInt(Math.max(-exponent, 0));
  return text === binary ? 0 : text > binary ? 1 : -1;
}

function exactValue(token: string): { digits: bigint; exponent: number } {
  const [, whole, fraction, exponent = "0"] = DECIMAL.exec(token) ?? [];
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

/** The integer that a token spells exactly, also as `117.0` or `1e3`, or undefined. */
export function parseInteger(token: string): bigint | undefined {
  if (/^[+-]?\d+$/.test(token)) return BigInt(token);
  if (!DECIMAL.test(token)) return undefined;
  const { digits, exponent } = exactValue(token);
  if (digits === 0n) return 0n;
  if (exponent > 20 || -exponent > token.length) return undefined;
  const scale = 10n ** BigInt(Math.abs(exponent));
  if (exponent < 0 && digits % scale !== 0n) return undefined;
  const magnitude = exponent < 0 ? digits / scale : digits * scale;
  return token[0] === "-" ? -magnitude : magnitude;
}

/** The shortest text that reads back as this double, the sign of zero included. */
export function formatFloat64(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/**
 * The fewest digits that read back as this finite float32, found by trial, as in "15e2". Many readers parse a double
 * and then narrow it, so the digits survive that too.
 */
export function shortestFloat32(value: number): string {
  for (let places = 0; ; places++) {
    const [nearest, exponent] = value.toExponential(places).replace(".", "").split("e").map(Number);
    // A power of two has more room on the side away from zero, where the next decimal may fit though the nearest fails.
    for (const digits of [nearest, nearest + Math.sign(nearest)]) {
      const trial = `${digits}e${exponent - places}`;
      if (Math.fround(Number(trial)) === value && parseFloat32(trial) === value) return trial;
    }
  }
}
