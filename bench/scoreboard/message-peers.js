import { readFileSync } from "node:fs";
import { ros1, ros2humble } from "@foxglove/rosmsg-msgs-common";
import * as foxglove1 from "@foxglove/rosmsg-serialization";
import * as foxglove2 from "@foxglove/rosmsg2-serialization";
import { decodePointCloud2, encodePcd, encodePointCloud2, fromColumns } from "../../dist/index.js";
import { arrayOver, datatypeOf } from "../../dist/src/datatype.js";
import { debianVersion, inProcess, packageVersion, withPython } from "./peers.js";

const TYPES = ["sensor_msgs/PointCloud2", "std_msgs/Header", "sensor_msgs/PointField"];

function throughFoxglove(buffer, wire) {
  const [{ MessageReader, MessageWriter }, standard] = wire === "cdr" ? [foxglove2, ros2humble] : [foxglove1, ros1];
  const types = TYPES.map((type) => standard[type]);
  return new MessageWriter(types).writeMessage(new MessageReader(types).readMessage(new Uint8Array(buffer)));
}

function fromSensorMsgs(path) {
  const { columns, height, error } = JSON.parse(readFileSync(`${path}.json`, "utf8"));
  if (error) return { kind: "refused", detail: error };
  const inputs = Object.entries(columns).map(([name, { type, count, hex }]) => [
    name,
    { values: arrayOver(new Uint8Array(Buffer.from(hex, "hex")), datatypeOf(type)), count },
  ]);
  return { kind: "output", bytes: encodePcd(fromColumns(Object.fromEntries(inputs), { height })) };
}

const asOutput = (bytes) => ({ kind: "output", bytes });

/** Readers of PointCloud2. One that `writesBack` hands the judge a message, and so shows its writer too. */
export const MESSAGE_PEERS = [
  {
    name: "pointfield",
    version: () => packageVersion("../.."),
    unclaimed: { ros1: [], cdr: [] },
    writesBack: true,
    read: inProcess((buffer, wire) => encodePointCloud2(decodePointCloud2(buffer, { wire }), { wire }), asOutput),
  },
  {
    name: "sensor_msgs",
    version: () => debianVersion("python3-sensor-msgs"),
    unclaimed: { ros1: ["int64", "uint64", "bool", "nan-payload"] },
    read: withPython("sensor_msgs_reader.py", fromSensorMsgs),
  },
  {
    name: "Foxglove",
    version: () =>
      ["rosmsg", "rosmsg2"]
        .map((name) => packageVersion(`../../node_modules/@foxglove/${name}-serialization`))
        .join(", "),
    unclaimed: { ros1: [], cdr: [] },
    writesBack: true,
    read: inProcess(throughFoxglove, asOutput),
  },
];
