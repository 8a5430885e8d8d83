import { Datatype } from "../../src/datatype.js";
import { type Layout, packedLayout } from "../../src/field.js";
import { parseColumnList, SKIPPED } from "../shared/column-list.js";

const KITTI = ["x", "y", "z", "intensity"];

/** The record that `columns` describes. An entry without a type is float32, and a skipped one is padding. */
export function recordLayout(columns: readonly string[] = KITTI, option = "columns"): Layout {
  const { fields, pointStep } = packedLayout(
    parseColumnList(columns, option).map(({ name, datatype = Datatype.FLOAT32 }) => ({ name, datatype, count: 1 })),
  );
  return { fields: fields.filter(({ name }) => name !== SKIPPED), pointStep };
}
