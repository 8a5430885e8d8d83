// PointCloud2 and Imu through Foxglove's serializers, on either wire.
import rosmsg from "@foxglove/rosmsg";
import * as ros1 from "@foxglove/rosmsg-serialization";
import * as cdr from "@foxglove/rosmsg2-serialization";
import { FRAME_ID, stampOf } from "../recording.js";
import { FIELDS, POINT_STEP } from "../scene.js";

/** @typedef {"ros1" | "cdr"} Wire */

const SERIALIZERS = { ros1, cdr };
const SEPARATOR = `\n${"=".repeat(80)}\n`;
const HEADER_START = { ros1: "uint32 seq\ntime stamp", cdr: "builtin_interfaces/Time stamp" };

/** The message definition, as a recording stores it. */
export function definition(/** @type {Wire} */ wire) {
  return [
    "std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\n" +
      "bool is_bigendian\nuint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense",
    `MSG: std_msgs/Header\n${HEADER_START[wire]}\nstring frame_id`,
    "MSG: sensor_msgs/PointField\nstring name\nuint32 offset\nuint8 datatype\nuint32 count",
    ...(wire === "cdr" ? ["MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec"] : []),
  ].join(SEPARATOR);
}

/** The definition of ROS 2's Imu. */
export const IMU_DEFINITION = [
  "std_msgs/Header header\ngeometry_msgs/Quaternion orientation\nfloat64[9] orientation_covariance\n" +
    "geometry_msgs/Vector3 angular_velocity\nfloat64[9] angular_velocity_covariance\n" +
    "geometry_msgs/Vector3 linear_acceleration\nfloat64[9] linear_acceleration_covariance",
  `MSG: std_msgs/Header\n${HEADER_START.cdr}\nstring frame_id`,
  "MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec",
  "MSG: geometry_msgs/Quaternion\nfloat64 x\nfloat64 y\nfloat64 z\nfloat64 w",
  "MSG: geometry_msgs/Vector3\nfloat64 x\nfloat64 y\nfloat64 z",
].join(SEPARATOR);

export const messageReader = (/** @type {Wire} */ wire, text = definition(wire)) =>
  new SERIALIZERS[wire].MessageReader(parsed(wire, text));
export const messageWriter = (/** @type {Wire} */ wire, text = definition(wire)) =>
  new SERIALIZERS[wire].MessageWriter(parsed(wire, text));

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

function parsed(wire, text) {
  return rosmsg.parse(text, { ros2: wire === "cdr" });
}
