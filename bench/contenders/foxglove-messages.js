// PointCloud2 through Foxglove's serializers, on either wire.
import rosmsg from "@foxglove/rosmsg";
import * as ros1 from "@foxglove/rosmsg-serialization";
import * as cdr from "@foxglove/rosmsg2-serialization";
import { FRAME_ID, stampOf } from "../recording.js";
import { FIELDS, POINT_STEP } from "../scene.js";

/** @typedef {"ros1" | "cdr"} Wire */

const SERIALIZERS = { ros1, cdr };
const HEADER_START = { ros1: "uint32 seq\ntime stamp", cdr: "builtin_interfaces/Time stamp" };

/** The message definition, as a recording stores it. */
export function definition(/** @type {Wire} */ wire) {
  return [
    "std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\n" +
      "bool is_bigendian\nuint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense",
    `MSG: std_msgs/Header\n${HEADER_START[wire]}\nstring frame_id`,
    "MSG: sensor_msgs/PointField\nstring name\nuint32 offset\nuint8 datatype\nuint32 count",
    ...(wire === "cdr" ? ["MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec"] : []),
  ].join(`\n${"=".repeat(80)}\n`);
}

export const messageReader = (/** @type {Wire} */ wire) => new SERIALIZERS[wire].MessageReader(parsed(wire));
export const messageWriter = (/** @type {Wire} */ wire) => new SERIALIZERS[wire].MessageWriter(parsed(wire));

/** A message object around packed points of the scene. */
export function pointCloud2(/** @type {Uint8Array} */ data, frame = 0) {
  const { sec, nsec } = stampOf(frame);
  return {
    header: { seq: frame, stamp: { sec, nsec, nanosec: nsec }, frame_id: FRAME_ID },
    height: 1,
    width: data.length / POINT_STEP,
    fields: FIELDS,
    is_bigendian: false,
    point_step: POINT_STEP,
    row_step: data.length,
    data,
    is_dense: true,
  };
}

function parsed(wire) {
  return rosmsg.parse(definition(wire), { ros2: wire === "cdr" });
}
