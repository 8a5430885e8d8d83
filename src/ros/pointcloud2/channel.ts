import { encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { wireOf } from "../message-parts.js";
import { shortTypeName } from "../type-names.js";

// Spelled out here, so that writing clouds needs no package.

const ROS1_MD5 = "1158d486dd51d683ce2f1be655c3c181";
const CLOUD = `std_msgs/Header header
uint32 height
uint32 width
sensor_msgs/PointField[] fields
bool is_bigendian
uint32 point_step
uint32 row_step
uint8[] data
bool is_dense`;
const DATATYPES = ["INT8", "UINT8", "INT16", "UINT16", "INT32", "UINT32", "FLOAT32", "FLOAT64"];

function definitionText(profile: Profile): string {
  const constants = DATATYPES.map((name, i) => `uint8 ${name}=${i + 1}\n`).join("");
  const field = `MSG: sensor_msgs/PointField\n${constants}string name\nuint32 offset\nuint8 datatype\nuint32 count`;
  const header =
    profile === "ros1"
      ? ["MSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id"]
      : [
          "MSG: std_msgs/Header\nbuiltin_interfaces/Time stamp\nstring frame_id",
          "MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec",
        ];
  return `${[CLOUD, ...header, field].join(`\n${"=".repeat(80)}\n`)}\n`;
}

/** A channel for PointCloud2 messages, with the standard definition. */
export function pointCloud2Channel(topic: string, profile: Profile): Channel {
  const definition = { encoding: `${profile}msg`, data: encodeText(definitionText(profile)) };
  return profile === "ros1"
    ? { topic, type: "sensor_msgs/PointCloud2", encoding: "ros1", definition, metadata: { md5sum: ROS1_MD5 } }
    : { topic, type: "sensor_msgs/msg/PointCloud2", encoding: "cdr", definition, metadata: {} };
}

/** Whether a channel carries `sensor_msgs/PointCloud2` on one of the ROS wires. */
export function isPointCloud2(channel: Channel): boolean {
  return shortTypeName(channel.type) === "sensor_msgs/PointCloud2" && wireOf(channel) !== undefined;
}

/** Whether a type is one of the compressed forms of PointCloud2. */
export function isCompressedCloud({ type }: Pick<Channel, "type">): boolean {
  return type.endsWith("/CompressedPointCloud2");
}
