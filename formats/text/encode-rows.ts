import { formatFloat64, shortestFloat32 } from "../../src/bytes/decimal.js";
import { encodeText } from "../../src/bytes/text.js";
import type { RowEncoder, TableColumn } from "../../src/codec/message-writers.js";
import { quote } from "../../src/errors.js";
import type { ReportLoss } from "../../src/report.js";

const PIECE_CHARACTERS = 1 << 18;
/** What a spreadsheet would run, even between quotes. A plain negative number is harmless. */
const FORMULA = /^(?!-\d+(?:\.\d+)?(?:e[+-]?\d+)?$)\s*[=+\-@＝＋－＠]/i;

/** Writes a line of names, and a line for each row, as RFC 4180 quotes them. */
export function createRowEncoder(separator: string, columns: readonly TableColumn[], report: ReportLoss): RowEncoder {
  const printers = columns.map((column) => printerOf(column, report));
  const printName = textPrinter("a column's name", report);
  let waiting = "";
  function flush(): Uint8Array[] {
    const bytes = encodeText(waiting);
    waiting = "";
    return [bytes];
  }
  return {
    head: () =>
      encodeText(`${columns.map(({ name }) => (/^[\w.]+$/.test(name) ? name : printName(name))).join(separator)}\n`),
    row(cells) {
      waiting += `${cells.map((cell, i) => (cell === undefined ? "" : printers[i](cell as never))).join(separator)}\n`;
      return waiting.length < PIECE_CHARACTERS ? [] : flush();
    },
    tail: flush,
  };
}

function printerOf({ name, type }: TableColumn, report: ReportLoss): (cell: never) => string {
  if (type === "string" || type === "json") return textPrinter(`text in ${quote(name)}`, report);
  if (type === "float32") return printFloat32;
  return type === "float64" ? printFloat64 : String;
}

function textPrinter(what: string, report: ReportLoss): (text: string) => string {
  return (text) => {
    const isFormula = FORMULA.test(text);
    if (isFormula) report({ kind: "field", message: `${what} that starts like a formula gets a ' before it` });
    return `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"`;
  };
}

function printFloat32(value: number): string {
  return printFloat64(Number.isFinite(value) && value !== 0 ? Number(shortestFloat32(value)) : value);
}

// Readers guess a column's type from its first rows, and would take whole numbers for integers.
function printFloat64(value: number): string {
  const text = formatFloat64(value);
  return Number.isInteger(value) && !text.includes("e") ? `${text}.0` : text;
}
