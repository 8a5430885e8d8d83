import { editing, type SingleSpelling } from "./parts.js";

const rows = (name: string, pattern: RegExp, by: (found: string) => string): SingleSpelling =>
  editing(name, ({ data }) => ({ data: data.replace(pattern, by) }), { encodings: ["ascii"] });

/** As C's `%e` prints a number, but with only the digits that it needs. */
function withExponent(number: string): string {
  return Number(number)
    .toExponential()
    .replace(/(?<=e[-+])\d$/, "0$&");
}

/** The spellings of rows of text, in PCD and PLY alike. */
export const TEXT_ROW_SPELLINGS = [
  rows("exponents", /(?<!\S)-?\d+\.\d+(?!\S)/g, withExponent),
  rows("spaced-rows", /[^\n]+/g, (row) => `${row.replace(" ", "\t").replaceAll(" ", "  ")} `),
  rows("no-final-newline", /\n$/, () => ""),
  rows("crlf-rows", /\n/g, () => "\r\n"),
];
