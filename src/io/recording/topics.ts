import type { Channel, Container } from "../../codec/container.js";
import type { Sensor } from "../../codec/sensor.js";
import { counted, fail, printable, quote } from "../../errors.js";
import { shortTypeName } from "../../ros/type-names.js";

/** The messages of one type under one name. */
export interface Topic {
  readonly topic: string;
  /** As stored. */
  readonly type: string;
  readonly count: number;
  /** Whether `clouds()` can read it. */
  readonly givesClouds: boolean;
  readonly channels: readonly Channel[];
}

/** What reads a channel's type as clouds, if anything does. */
export function sensorOf({ type }: Pick<Channel, "type">, sensors: readonly Sensor[]): Sensor | undefined {
  return sensors.find((sensor) => sensor.types.includes(shortTypeName(type)));
}

/** What reads these topics as clouds. */
export function sensorsOf(topics: readonly Pick<Topic, "type">[], sensors: readonly Sensor[]): Sensor[] {
  return topics.flatMap((topic) => sensorOf(topic, sensors) ?? []);
}

/** A container's topics, by name. Those of a type that can give clouds are marked so, whatever their messages hold. */
export function listTopics({ channels, chunks }: Container, sensors: readonly Sensor[]): Topic[] {
  const counts = new Map<Channel, number>();
  for (const chunk of chunks) {
    for (const [channel, count] of chunk.counts) counts.set(channel, (counts.get(channel) ?? 0) + count);
  }
  const groups = new Map<string, Channel[]>();
  for (const channel of channels) {
    const key = `${channel.topic}\0${channel.type}`;
    if (!groups.get(key)?.push(channel)) groups.set(key, [channel]);
  }
  return [...groups.keys()].sort().map((key) => {
    const members = groups.get(key) as Channel[];
    const count = members.reduce((sum, channel) => sum + (counts.get(channel) ?? 0), 0);
    return {
      topic: members[0].topic,
      type: members[0].type,
      count,
      givesClouds: sensorOf(members[0], sensors) !== undefined,
      channels: members,
    };
  });
}

/** Topics as an indented list, for errors that name the choices. */
function listChoices(topics: readonly Topic[]): string {
  return topics
    .map(({ topic, type, count }) => printable(`  ${topic} (${type}, ${counted(count, "message")})`))
    .join("\n");
}

/** The topics with these names, or all. A leading slash may be missing on either side. */
export function findTopics(topics: readonly Topic[], names: string | readonly string[] | undefined): Topic[] {
  if (names === undefined) return [...topics];
  const bare = (name: string): string => name.replace(/^\//, "");
  return [names].flat().flatMap((name) => {
    const exact = topics.filter(({ topic }) => topic === name);
    const found = exact.length > 0 ? exact : topics.filter(({ topic }) => bare(topic) === bare(name));
    if (found.length > 0) return found;
    const choices = topics.length > 0 ? `it has:\n${listChoices(topics)}` : "it has none at all";
    return fail("not-found", `the recording has no topic ${quote(name)}; ${choices}`);
  });
}

/** The named topics, which must give clouds, or else the only one that does. */
export function findCloudTopics(topics: readonly Topic[], names: string | readonly string[] | undefined): Topic[] {
  const candidates = topics.filter((topic) => topic.givesClouds && topic.count > 0);
  const choices = candidates.length > 0 ? `; these do:\n${listChoices(candidates)}` : "";
  if (names !== undefined) {
    const named = findTopics(topics, names);
    const other = named.find(({ topic }) => !named.some((same) => same.topic === topic && same.givesClouds));
    if (other)
      fail("unsupported", `topic ${quote(other.topic)} is ${quote(other.type)}, which gives no clouds${choices}`);
    return named.filter((topic) => topic.givesClouds);
  }
  const distinct = new Set(candidates.map(({ topic }) => topic)).size;
  if (distinct === 1) return candidates;
  if (distinct > 1)
    fail("bad-argument", `${distinct} topics give clouds; choose one with \`topic\`:\n${listChoices(candidates)}`);
  return fail("not-found", `no topic gives clouds${topics.length > 0 ? `; there are:\n${listChoices(topics)}` : ""}`);
}
