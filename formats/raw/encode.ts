import { type Cloud, type CloudHeader, pointBytes } from "../../src/cloud.js";
import type { CloudEncoder } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import { convertLayout, roundingLoss } from "../../src/edit-fields.js";
import { fail, quote } from "../../src/errors.js";
import { describeType, type Field, findField, listFields, requireField } from "../../src/field.js";
import { findMeaning } from "../../src/meanings.js";
import type { ReportLoss } from "../../src/report.js";
import type { ColumnOptions, OutputColumnOptions } from "../shared/column-options.js";
import { recordLayout } from "./layout.js";

/** Writes the fields that `columns` names as records, in its types. */
export function createRawEncoder(
  header: CloudHeader,
  _encoding: Encoding,
  report: ReportLoss,
  options: ColumnOptions & OutputColumnOptions,
): CloudEncoder {
  const columns = options.outputColumns ?? options.columns;
  const layout = recordLayout(columns, options.outputColumns && "outputColumns");
  const sources = layout.fields.map((target) => {
    const { name } = target;
    const meant =
      name === "intensity" && !findField(header.fields, name) ? findMeaning(header.fields, name) : undefined;
    if (!columns && name === "intensity" && !meant && !findField(header.fields, name)) {
      report({
        kind: "field",
        field: name,
        message: `KITTI's intensity is written as 0: ${listFields(header.fields)}`,
      });
      return undefined;
    }
    const source = meant ?? requireField(header.fields, name);
    const [field, was] = [source.name, `field ${quote(source.name)}`];
    if (source.count > 1) fail("field-mismatch", `${was} is ${describeType(source)}, but a column holds one value`);
    if (field !== name) report({ kind: "field", field, message: `${was} is written as ${quote(name)}` });
    if (source.datatype !== target.datatype) {
      report({
        kind: "type",
        field,
        message: `${was} is written as ${describeType(target)}, not ${describeType(source)}`,
      });
    }
    return source;
  });
  for (const { name } of header.fields.filter((field) => !sources.includes(field))) {
    report({
      kind: "field",
      field: name,
      message: `the records have no place for field ${quote(name)}; \`outputColumns\` sets their layout`,
    });
  }

  const errors = new Map<Field, number>();
  const noteRounding = (field: Field, error: number): void => {
    errors.set(field, Math.max(error, errors.get(field) ?? 0));
  };
  function body(batch: Cloud): Uint8Array[] {
    const own = sources.map((source) => source && requireField(batch.fields, source.name));
    return [pointBytes(convertLayout(batch, own, layout, noteRounding))];
  }
  function tail(): Uint8Array[] {
    for (const [field, error] of errors) report(roundingLoss(field, error));
    return [];
  }
  return { head: () => new Uint8Array(0), body, tail };
}
