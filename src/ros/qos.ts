import type { Channel } from "../codec/container.js";

type Metadata = Channel["metadata"];

/** The numbers of rmw's policies, by position. Jazzy and later write the names; all read the numbers. */
export const POLICIES: Readonly<Record<string, readonly string[]>> = {
  history: ["system_default", "keep_last", "keep_all", "unknown"],
  reliability: ["system_default", "reliable", "best_effort", "unknown", "best_available"],
  durability: ["system_default", "transient_local", "volatile", "unknown", "best_available"],
  liveliness: ["system_default", "automatic", "manual_by_node", "manual_by_topic", "unknown", "best_available"],
};
const POLICY = /\b(history|reliability|durability|liveliness)(["']?\s*:\s*)["']?(\w+)["']?/g;

/** A profile's values by policy, each as its text. */
type QosProfile = Record<string, string | { readonly sec: string; readonly nsec: string }>;

const FOREVER = { sec: "9223372036", nsec: "854775807" };

/** Every policy, in rosbag2's order: reliable and volatile, keeping the last ten messages. */
export const DEFAULT_PROFILE: Readonly<QosProfile> = {
  history: "1",
  depth: "10",
  reliability: "1",
  durability: "2",
  deadline: FOREVER,
  lifespan: FOREVER,
  liveliness: "1",
  liveliness_lease_duration: FOREVER,
  avoid_ros_namespace_conventions: "false",
};

/** A profile as an item of a YAML list, as rosbag2 writes it. */
export function printProfile(profile: QosProfile): string {
  const lines = Object.entries(profile).map(([policy, value]) =>
    typeof value === "string" ? `${policy}: ${value}` : `${policy}:\n    sec: ${value.sec}\n    nsec: ${value.nsec}`,
  );
  return `- ${lines.join("\n  ")}`;
}

/** The same QoS text with numbers for its policies, as metadata before version 9 spells them. */
export function numberedQos(text: string): string {
  return text.replace(POLICY, (whole, policy: string, colon: string, value: string) => {
    const number = POLICIES[policy].indexOf(value);
    return number < 0 ? whole : `${policy}${colon}${number}`;
  });
}

// rosbag writes "1", and MCAP's ROS 1 profile "true".
function isLatching({ latching }: Metadata): boolean {
  return latching === "1" || latching === "true";
}

/** Whether late subscribers got a channel's last message: ROS 1's latching, or all publishers transient-local. */
export function isLatched(metadata: Metadata): boolean {
  const policies = [...numberedQos(metadata.offered_qos_profiles ?? "").matchAll(POLICY)];
  const durabilities = policies.filter((match) => match[1] === "durability").map((match) => match[3]);
  return isLatching(metadata) || (durabilities.length > 0 && durabilities.every((value) => value === "1"));
}

/** A channel's `offered_qos_profiles`: its own, else a transient-local profile where it is latched, else "". */
export function qosFor(metadata: Metadata): string {
  return (
    metadata.offered_qos_profiles ||
    (isLatching(metadata) ? printProfile({ ...DEFAULT_PROFILE, depth: "1", durability: "1" }) : "")
  );
}
