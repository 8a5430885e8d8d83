import { parseFloat64 } from "../../src/bytes/decimal.js";
import { fail, quote } from "../../src/errors.js";

/** How a file spells its numbers. */
export interface Notation {
  mark: "." | ",";
  /** Whether the other mark is known to group thousands. */
  isGrouped: boolean;
}

/** How a cell starts whose formula has failed, in any language. */
const SHEET_ERROR = /^#(?:N\/[ADV]|NV\b|DIV\/0!|[A-Z]{3,7}[!?])/;

/** Whether a line that starts with `#` is a row all the same: a failed cell, or a label such as `#12`. */
export function isHashedRow(start: string): boolean {
  return SHEET_ERROR.test(start) || /^#[a-z]*\d+[,;\t]/i.test(start);
}

const MISSING = /^(?:|-|n\/a|na|<na>|null|none)$/i;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/ };
const SPACED = /^[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?$/;

/** A cell as C would spell its number, or undefined if it holds none. A missing value is NaN. */
export function plainNumber(cell: string, { mark, isGrouped }: Notation): string | undefined {
  let text = cell.trim().replace(/^\u2212/, "-");
  if (MISSING.test(text) || SHEET_ERROR.test(text)) return "nan";
  if (/^(?:true|false)$/i.test(text)) return text.length === 4 ? "1" : "0";
  const other = mark === "." ? "," : ".";
  if (SPACED.test(text)) text = text.replace(/[\s'’]/g, "");
  else if ((isGrouped || text.includes(mark)) && GROUPED[mark].test(text)) text = text.replaceAll(other, "");
  if (text.includes(other)) return undefined;
  // Fortran writes the exponent of a double with a D.
  text = text.replace(",", ".").replace(/d(?<=\.\d+d)(?=[+-]\d+$)/i, "e");
  return parseFloat64(text) === undefined ? undefined : text;
}

const readsWith = (cell: string, mark: Notation["mark"]): boolean =>
  plainNumber(cell, { mark, isGrouped: true }) !== undefined;

/** Whether a cell holds a number in any notation. */
export function isNumber(cell: string): boolean {
  return cell !== "" && (readsWith(cell, ".") || readsWith(cell, ","));
}

/** The notation of these cells. Only `1,234` can be read both ways, and the separator may settle that. */
export function findNotation(cells: readonly { text: string; line: number }[], separator: string): Notation {
  const numbers = cells.filter(({ text }) => /[.,]/.test(text) && isNumber(text));
  const isGrouped = numbers.some(({ text }) => /[.,].*[.,]/.test(text));
  const comma = numbers.find(({ text }) => text.includes(","));
  const needPoint = numbers.filter(({ text }) => !readsWith(text, ",")).length;
  const needComma = numbers.filter(({ text }) => !readsWith(text, ".")).length;
  if (needComma > needPoint) return { mark: ",", isGrouped };
  if (!comma || needPoint > 0) return { mark: ".", isGrouped };
  const hasPoint = numbers.some(({ text }) => text.includes("."));
  if (!hasPoint && (separator === ";" || separator === " ")) return { mark: ",", isGrouped };
  return fail(
    "bad-data",
    `line ${comma.line} has ${quote(comma.text)}, whose comma may mark decimals or thousands; choose \`decimal\` comma or \`decimal\` point`,
  );
}
