import type { Format } from "../../codec/format.js";
import type { ColumnOptions, DecodeOptions } from "../../codec/options.js";

const USES = { columns: "reading text, or reading or writing raw records", decimal: "reading text" };

/** Warns of a column option that no input and no output follows, so that nobody believes it had an effect. */
export function warnOfUnusedColumns(
  options: ColumnOptions & DecodeOptions,
  inputs: readonly Format[],
  output?: Format,
): void {
  const usedBy = (format: Format | undefined, side: "read" | "write"): readonly string[] =>
    (format?.kind === "cloud" && format.columnOptions?.[side]) || [];
  const used = [...inputs.flatMap((format) => usedBy(format, "read")), ...usedBy(output, "write")];
  for (const name of ["columns", "decimal"] as const) {
    if (options[name] === undefined || used.includes(name)) continue;
    options.onWarning?.({ code: "ignored", message: `--${name} has no effect here: it is for ${USES[name]}` });
  }
}
