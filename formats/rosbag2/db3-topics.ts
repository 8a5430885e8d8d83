import { encodeText } from "../../src/bytes/text.js";
import type { Channel, CustomData } from "../../src/codec/container.js";
import { fail } from "../../src/errors.js";
import { interfaceOf } from "../../src/ros/type-names.js";
import { customDataOfYaml } from "../mcap/custom-data.js";
import type { Database } from "../shared/sqlite/database.js";
import type { Table } from "../shared/sqlite/table.js";

/** A table that every version of the schema has, with these columns. */
export function requireTable({ tables, pages }: Database, name: string, columns: readonly string[]): Table {
  const table = tables.get(name);
  if (!table && pages.isCut) fail("truncated", `the file ends before its table "${name}" is declared`);
  if (!table && tables.size === 0) fail("truncated", "the database has no tables yet; is its -wal file missing?");
  if (!table) fail("unsupported", `the database is no rosbag2 recording: it has no table "${name}"`);
  const missing = columns.find((column) => !table.columns.includes(column));
  return missing ? fail("bad-header", `the table "${name}" has no column "${missing}"`) : table;
}

// Schema versions only add columns and tables, so going by name reads them all.
async function textRows(table: Table | undefined): Promise<Partial<Record<string, string>>[]> {
  if (!table) return [];
  return (await table.all()).map((row) => {
    const entries = table.columns.map((name, column) => {
      const value = row.value(column) ?? (name === "id" ? row.id : "");
      return [name, value instanceof Uint8Array ? new TextDecoder().decode(value.slice()) : String(value)];
    });
    return Object.fromEntries(entries);
  });
}

/** A database's channels, by the id of their topic. */
export async function readTopics(database: Database): Promise<Map<bigint, Channel>> {
  const topics = await textRows(requireTable(database, "topics", ["id", "name", "type"]));
  const definitions = await textRows(database.tables.get("message_definitions"));
  const channels = new Map<bigint, Channel>();
  for (const { id = "", name = "", type = "", type_description_hash: hash, ...topic } of topics) {
    if (!/^-?\d+$/.test(id)) fail("bad-data", 'the table "topics" has an id that is no integer');
    // The text for a service's events or an action's messages stands under the service's or action's name.
    const candidates = [type, interfaceOf(type)].flatMap((key) =>
      definitions.filter((row) => row.topic_type === key && row.encoding !== "unknown"),
    );
    const stored = candidates.find((row) => row.type_description_hash === hash) ?? candidates.at(0);
    const qos = topic.offered_qos_profiles;
    channels.set(BigInt(id), {
      topic: name,
      type,
      encoding: topic.serialization_format || "cdr",
      definition: stored?.encoding
        ? { encoding: stored.encoding, data: encodeText(stored.encoded_message_definition ?? "") }
        : undefined,
      // These are the keys of rosbag2's MCAP channels.
      metadata: { ...(qos ? { offered_qos_profiles: qos } : {}), ...(hash ? { topic_type_hash: hash } : {}) },
    });
  }
  return channels;
}

/** The custom data in the last copy of its metadata that the recorder put into a database. */
export function customDataOf({ tables }: Database): CustomData {
  return { readPairs: async () => customDataOfYaml((await textRows(tables.get("metadata"))).at(-1)?.metadata ?? "") };
}
