// ROS bag 2.0 (wiki.ros.org/Bags/Format/2.0). Nothing here uses the library, so it can judge the library.
import { Parser } from "binary-parser";
import { listOf, little } from "../../support/grammars.js";

const time = little().uint32("sec").uint32("nsec");
const nanoseconds = ({ sec, nsec }) => BigInt(sec) * 10n ** 9n + BigInt(nsec);
const pairs = listOf(little().uint32("length").buffer("pair", { length: "length" }));
const records = listOf(
  little()
    .saveOffset("at")
    .uint32("headerLength")
    .buffer("header", { length: "headerLength" })
    .uint32("dataLength")
    .buffer("data", { length: "dataLength" }),
);
const start = new Parser().string("magic", { length: 13, assert: "#ROSBAG V2.0\n" });

/** A value must fill its pair. */
const sized = (size, read) => (bytes) => (bytes.length === size ? read(bytes) : `${bytes.length} bytes`);
const uint32 = sized(4, (bytes) => bytes.readUInt32LE());
const position = sized(8, (bytes) => Number(bytes.readBigUInt64LE()));
const stamp = sized(8, (bytes) => nanoseconds(time.parse(bytes)));
const OPS = { 2: "message", 3: "header", 4: "index", 5: "chunk", 6: "chunk info", 7: "connection" };
const VALUES = {
  op: sized(1, ([op]) => OPS[op]),
  ...{ conn: uint32, conn_count: uint32, chunk_count: uint32, count: uint32, size: uint32, ver: uint32 },
  ...{ index_pos: position, chunk_pos: position, time: stamp, start_time: stamp, end_time: stamp },
};

function fieldsOf(bytes) {
  const fields = pairs(bytes).map(({ pair }) => {
    const [name, value] = [String(pair.subarray(0, pair.indexOf("="))), pair.subarray(pair.indexOf("=") + 1)];
    return [name, (VALUES[name] ?? String)(value)];
  });
  return Object.fromEntries(fields);
}

const DATA = {
  connection: fieldsOf,
  index: listOf(little().nest("time", { type: time, formatter: nanoseconds }).uint32("offset")),
  "chunk info": listOf(little().uint32("conn").uint32("count")),
};

/** The records in a chunk's data, or in a file from position `from`: each with its fields, place and data. */
export function readRecords(bytes, from = 0) {
  return records(bytes.subarray(from)).map(({ at, header, data }) => {
    const fields = fieldsOf(header);
    return { at: from + at, ...fields, data: DATA[fields.op]?.(data) ?? data };
  });
}

export const readBag = (file) => readRecords(file, start.parse(file).magic.length);
