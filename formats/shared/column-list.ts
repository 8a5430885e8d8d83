import { type Datatype, datatypeOf, type TypeName } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import { repeatedName } from "../../src/field.js";

/** The name of a column that is passed over. */
export const SKIPPED = "_";

/** One entry of the `columns` option. */
export interface ListedColumn {
  name: string;
  datatype?: Datatype;
}

/** Takes apart entries such as `x`, `ring:uint16` and `_`. */
export function parseColumnList(entries: readonly string[], option = "columns"): ListedColumn[] {
  if (!Array.isArray(entries)) fail("bad-argument", `\`${option}\` must be a list, such as ["x", "y", "z"]`);
  const columns = entries.map((entry): ListedColumn => {
    const [, name, type] =
      /^([^:]+)(?::(.*))?$/.exec(entry) ??
      fail("bad-argument", `\`${option}\` takes NAME or NAME:TYPE, not ${quote(entry)}`);
    return { name, datatype: type === undefined ? undefined : datatypeOf(type as TypeName) };
  });
  const kept = columns.filter(({ name }) => name !== SKIPPED);
  if (kept.length === 0) fail("bad-argument", `\`${option}\` must name at least one column`);
  const repeated = repeatedName(kept);
  if (repeated !== undefined)
    fail("bad-argument", `\`${option}\` names ${quote(repeated)} twice; ${SKIPPED} skips a column`);
  return columns;
}
