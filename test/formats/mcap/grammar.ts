// MCAP (mcap.dev/spec). Nothing here uses the library or `@mcap/core`, with which the library builds its records.
import { listOf, little } from "../../support/grammars.js";

const MAGIC = Buffer.from("\x89MCAP0\r\n", "latin1");

/** Bytes after their length, as `read` takes them. */
const sized = (read) => ({
  type: little().uint32("length").buffer("bytes", { length: "length" }),
  formatter: ({ bytes }) => read(bytes),
});
const text = sized(String);
const mapOf = (pair) => sized((bytes) => Object.fromEntries(listOf(pair)(bytes).map(({ key, value }) => [key, value])));
const size = { formatter: Number };
const texts = mapOf(little().nest("key", text).nest("value", text));
const byChannel = mapOf(little().uint16("key").uint64("value", size));
const entries = sized(listOf(little().uint64("logTime").uint64("offset", size)));
const span = (parser) => parser.uint64("start").uint64("end");
const place = () => little().uint64("offset", size).uint64("length", size);
const attached = (parser) => parser.uint64("logTime").uint64("createTime");
const tail = (parser) => parser.uint64("dataSize", size).buffer("data", { length: "dataSize" });

/** By opcode, from 1. */
const BODIES = Object.entries({
  header: little().nest("profile", text).nest("library", text),
  footer: little().uint64("summaryStart", size).uint64("offsetsStart", size).uint32("crc"),
  schema: little().uint16("id").nest("name", text).nest("encoding", text).nest("data", text),
  channel: little().uint16("id").uint16("schemaId").nest("topic", text).nest("encoding", text).nest("metadata", texts),
  message: little().uint16("channelId").uint32("sequence").uint64("logTime").uint64("publishTime"),
  chunk: tail(span(little()).uint64("size", size).uint32("crc").nest("compression", text)),
  "message index": little().uint16("channelId").nest("entries", entries),
  "chunk index": span(little())
    .nest({ type: place() })
    .nest("indexOffsets", byChannel)
    .uint64("indexLength", size)
    .nest("compression", text)
    .uint64("dataSize", size)
    .uint64("size", size),
  attachment: tail(attached(little()).nest("name", text).nest("mediaType", text)).uint32("crc"),
  "attachment index": attached(place()).uint64("dataSize", size).nest("name", text).nest("mediaType", text),
  statistics: span(
    little()
      .uint64("messages", size)
      .uint16("schemas")
      .uint32("channels")
      .uint32("attachments")
      .uint32("metadata")
      .uint32("chunks"),
  ).nest("counts", byChannel),
  metadata: little().nest("name", text).nest("metadata", texts),
  "metadata index": place().nest("name", text),
  "summary offset": little().uint8("opcode").nest({ type: place() }),
  "data end": little().uint32("crc"),
}).map(([op, body]) => [op, body.saveOffset("used")]);

const records = listOf(
  little()
    .saveOffset("at")
    .uint8("opcode")
    .uint64("length", size)
    .buffer("body", { length: "length" })
    .saveOffset("to"),
);

/** The records in a chunk's data: each with its fields, and its place from `at` up to `to`. */
export function readRecords(bytes, from = 0) {
  return records(bytes).map(({ at, to, opcode, body }) => {
    const [op, grammar] = BODIES[opcode - 1];
    const { used, ...fields } = grammar.parse(body);
    if (op !== "message" && used !== body.length) throw new Error(`a ${op} uses ${used} of ${body.length} bytes`);
    return { op, at: from + at, to: from + to, data: body.subarray(used), ...fields };
  });
}

export function readMcap(file) {
  if (![file.subarray(0, 8), file.subarray(-8)].every((end) => end.equals(MAGIC))) throw new Error("no magic");
  return readRecords(file.subarray(8, -8), 8);
}
