import type { Source } from "../../../src/bytes/source.js";
import { Pages } from "./pages.js";
import { Table } from "./table.js";

/** An SQLite database, open for reading only. */
export interface Database {
  readonly pages: Pages;
  /** By their names in lower case. */
  readonly tables: ReadonlyMap<string, Table>;
}

const SCHEMA_COLUMNS = ["type", "name", "tbl_name", "rootpage", "sql"];

/** Opens a database together with the committed transactions of its `-wal` file. */
export async function openDatabase(source: Source, wal?: Source, signal?: AbortSignal): Promise<Database> {
  const pages = await Pages.open(source, wal, signal);
  const tables = new Map<string, Table>();
  for (const row of await new Table(pages, 1, SCHEMA_COLUMNS).all()) {
    const [type, name, , root, sql] = SCHEMA_COLUMNS.map((_, column) => row.value(column));
    if (type !== "table" || typeof root !== "bigint") continue;
    tables.set(String(name).toLowerCase(), new Table(pages, Number(root), columnsOf(String(sql))));
  }
  return { pages, tables };
}

/** A comment, a quoted name or string, a word, or any other sign. */
const TOKEN = /--.*|\/\*[\s\S]*?(?:\*\/|$)|(?:"[^"]*")+|(?:'[^']*')+|(?:`[^`]*`)+|\[[^[\]]*\]|[\w$\x80-\uffff]+|\S/g;
const CONSTRAINT = /^(constraint|primary|unique|check|foreign)$/i;

// The file keeps the names of columns only in the text of CREATE TABLE.
function columnsOf(sql: string): string[] {
  const columns: string[] = [];
  let depth = 0;
  let startsColumn = false;
  for (const [token] of sql.matchAll(TOKEN)) {
    if (token.startsWith("--") || token.startsWith("/*")) continue;
    if (startsColumn && CONSTRAINT.test(token)) break;
    if (startsColumn) columns.push((/^["'`[]/.test(token) ? token.slice(1, -1) : token).toLowerCase());
    if (token === "(") depth++;
    if (token === ")") depth--;
    startsColumn = depth === 1 && (token === "(" || token === ",");
  }
  return columns;
}
