import { rosbag2 } from "../../../formats/rosbag2/format.js";
import { bytesSource } from "../../../src/bytes/source.js";
import { ContainerRecording } from "../../../src/io/recording/recording.js";
import { scratch, toArray } from "../../support/tools.js";
import { blob, bytesAt, hex, sqlite, upTo } from "../shared/sqlite/support.js";

export const SCHEMA = `
  CREATE TABLE topics(id INTEGER PRIMARY KEY,name TEXT NOT NULL,type TEXT NOT NULL,serialization_format TEXT);
  CREATE TABLE messages(id INTEGER PRIMARY KEY,topic_id INTEGER NOT NULL,timestamp INTEGER NOT NULL, data BLOB NOT NULL);
  CREATE INDEX timestamp_idx ON messages (timestamp ASC);
  INSERT INTO topics VALUES (1, '/a', 'std_msgs/msg/String', 'cdr'), (2, '/b', 'std_msgs/String', 'cdr');`;

export const insert = (count, size, time = "1700000000000000000 + i") =>
  `${upTo(count)} INSERT INTO messages(topic_id, timestamp, data) SELECT 1 + i % 2, ${time}, ${blob(size)} FROM n;`;

/** A database made by real SQLite, and its messages as SQLite lists them. */
export function db3(script) {
  const path = scratch()("a.db3");
  sqlite(path, script);
  const query = "SELECT name, timestamp, hex(data) FROM messages m JOIN topics t ON t.id = topic_id ORDER BY 2, m.id";
  return { path, bytes: bytesAt(path), lines: sqlite(path, query) };
}

/** Reads one file's bytes, or a folder given as names and contents. */
export async function read(input, options = {}) {
  const warnings = [];
  const all = { ...options, onWarning: ({ code, message }) => warnings.push(`${code}: ${message}`) };
  const sourceOf = ([name, content]) => bytesSource(new Uint8Array(Buffer.from(content)), `some/where/${name}`);
  const container =
    input instanceof Uint8Array
      ? await rosbag2.open(bytesSource(input), all)
      : await rosbag2.openFolder({ size: 0, files: Object.entries(input).map(sourceOf), spool: options.spool }, all);
  const messages = await toArray((await ContainerRecording.of([], "rosbag2", container, undefined, all)).rawMessages());
  return { ...container, warnings, lines: messages.map((m) => `${m.topic}|${m.logTime}|${hex(m.data)}`) };
}
