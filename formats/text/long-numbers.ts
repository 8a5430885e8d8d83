import { decodeText } from "../../src/bytes/text.js";

/** How much is looked at. A column of overlong numbers, like nanosecond times as seconds, has one in most rows. */
export const SAMPLED_BYTES = 1 << 16;
const LONG_NUMBER = /(?<![\w.])\d+(?:\.\d+)?(?=[\s,;|"])/g;

/** A number among the first rows that has digits which a double lacks. `withIntegers` looks at whole numbers too. */
export function findOverlongNumber(rows: Uint8Array, withIntegers: boolean): string | undefined {
  const digitsOf = (number: string): string => number.replace(/e.*|\./g, "").replace(/^0+|0+$/g, "");
  return decodeText(rows)
    .match(LONG_NUMBER)
    ?.find((number) => {
      const digits = digitsOf(number);
      if (digits.length <= 15 || digits.length > 100 || !(withIntegers || number.includes("."))) return false;
      // Many writers print more digits of a double than it needs, and those are not lost.
      return digitsOf(Number(number).toPrecision(digits.length)) !== digits;
    });
}
