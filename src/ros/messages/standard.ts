import { ros1, ros2galactic, ros2humble, ros2iron, ros2jazzy } from "@foxglove/rosmsg-msgs-common";
import type { Profile } from "../../codec/options.js";
import { type FoxgloveDefinition, fromFoxglove } from "./foxglove.js";
import { parseMsg } from "./parse-msg.js";
import { type Declaration, type Lookup, link, plainName, type Struct, sameLayout } from "./schema.js";

const COMPRESSED_CLOUD = `std_msgs/Header header
  uint32 height
  uint32 width
  sensor_msgs/PointField[] fields
  bool is_bigendian
  uint32 point_step
  uint32 row_step
  uint8[] compressed_data
  bool is_dense`;

// Types that the package lacks. Null removes one that it has, but that ROS does not.
const SHARED = {
  "geometry_msgs/Pose2D": "float64 x\nfloat64 y\nfloat64 theta",
  "point_cloud_interfaces/CompressedPointCloud2": `${COMPRESSED_CLOUD}\nstring format`,
  "sensor_msgs/ChannelFloat32": "string name\nfloat32[] values",
  "sensor_msgs/PointCloud": "std_msgs/Header header\ngeometry_msgs/Point32[] points\nChannelFloat32[] channels",
  "std_msgs/UInt8MultiArray": "MultiArrayLayout layout\nuint8[] data",
  "velodyne_msgs/VelodynePacket": "time stamp\nuint8[1206] data",
  "velodyne_msgs/VelodyneScan": "std_msgs/Header header\nVelodynePacket[] packets",
};
const CANCEL_GOAL = `GoalInfo goal_info
  ---
  int8 ERROR_NONE=0
  int8 ERROR_REJECTED=1
  int8 ERROR_UNKNOWN_GOAL_ID=2
  int8 ERROR_GOAL_TERMINATED=3
  int8 return_code
  GoalInfo[] goals_canceling`;
const ADDED: Record<Profile, Record<string, string | null>> = {
  ros1: { ...SHARED, "tf/tfMessage": "geometry_msgs/TransformStamped[] transforms", "rcl_interfaces/Log": null },
  ros2: {
    ...SHARED,
    // Every action has this service.
    "action_msgs/CancelGoal_Event": CANCEL_GOAL,
    "action_msgs/CancelGoal_Request": CANCEL_GOAL,
    "action_msgs/CancelGoal_Response": CANCEL_GOAL,
    "service_msgs/ServiceEventInfo": `uint8 REQUEST_SENT=0
      uint8 REQUEST_RECEIVED=1
      uint8 RESPONSE_SENT=2
      uint8 RESPONSE_RECEIVED=3
      uint8 event_type
      time stamp
      char[16] client_gid
      int64 sequence_number`,
  },
};

// The package spells `byte` and `char` as integers, but MD5 sums and ROS 2's type hashes tell them apart.
const BYTES =
  /^(std_msgs\/Byte(MultiArray)?\.|(diagnostic_msgs\/DiagnosticStatus|rosgraph_msgs\/Log)\.|rcl_interfaces\/ParameterValue\.byte_)/;
const CHARS = /^std_msgs\/Char\./;

function respell({ name, members, constants }: Declaration): Declaration {
  const spell = <T extends { name: string; type: string }>(item: T): T => {
    const place = `${name}.${item.name}`;
    if (!/^u?int8$/.test(item.type)) return item;
    return { ...item, type: BYTES.test(place) ? "byte" : CHARS.test(place) ? "char" : item.type };
  };
  return { name, members: members.map(spell), constants: constants.map(spell) };
}

function distribution(definitions: Record<string, FoxgloveDefinition>, profile: Profile): Lookup {
  const load = (name: string): Declaration | undefined => {
    const added = Object.hasOwn(ADDED[profile], name) ? ADDED[profile][name] : undefined;
    if (added !== undefined) return added === null ? undefined : parseMsg(name, added, profile)[0];
    return Object.hasOwn(definitions, name) ? respell(fromFoxglove(definitions[name])) : undefined;
  };
  const loaded = new Map<string, Declaration>();
  return (name) => {
    const declaration = loaded.get(name) ?? load(name);
    if (declaration) loaded.set(name, declaration);
    return declaration;
  };
}

/** The standard types of each ROS distribution, the newest first. */
export const DISTRIBUTIONS: Record<Profile, readonly Lookup[]> = {
  ros1: [distribution(ros1, "ros1")],
  ros2: [ros2jazzy, ros2iron, ros2humble, ros2galactic].map((definitions) => distribution(definitions, "ros2")),
};

/** The structs that differ from all before them. */
export function distinctLayouts(structs: readonly Struct[]): Struct[] {
  return structs.filter((struct, i) => !structs.slice(0, i).some((earlier) => sameLayout(earlier, struct)));
}

/** Each layout that a standard type has had, the newest first. Any other type has none. */
export function standardLayouts(type: string, profile: Profile): Struct[] {
  return distinctLayouts(
    DISTRIBUTIONS[profile].flatMap((lookup) => {
      const declaration = lookup(plainName(type));
      return declaration ? [link(declaration, lookup, profile)] : [];
    }),
  );
}
