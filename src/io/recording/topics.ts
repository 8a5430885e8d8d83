import type { Channel, Container } from "../../codec/container.js";
import type { Sensor } from "../../codec/sensor.js";
import { counted, fail, printable, quote } from "../../errors.js";
import { nearestName } from "../../nearest-name.js";
import type { Warn } from "../../report.js";
import { shortTypeName } from "../../ros/type-names.js";
import { bareName, fitsPattern, isPattern } from "./topic-patterns.js";

/** The messages of one type under one name. */
export interface Topic {
  readonly topic: string;
  /** As stored. */
  readonly type: string;
  readonly count: number;
  /** Whether `clouds()` can read it. */
  readonly givesClouds: boolean;
  readonly channels: readonly Channel[];
  /** @internal As its sensor says. */
  readonly isSecondary?: true;
  /** @internal Why it gives no clouds, where that is not plain. */
  readonly refusal?: string;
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
    const sensor = sensorOf(members[0], sensors);
    return {
      topic: members[0].topic,
      type: members[0].type,
      count,
      givesClouds: sensor !== undefined,
      channels: members,
      ...(sensor?.isSecondary && { isSecondary: true }),
    };
  });
}

/** Topics as an indented list, for errors that name the choices. */
export function listChoices(topics: readonly Topic[]): string {
  return topics
    .map(({ topic, type, count }) => printable(`  ${topic} (${type}, ${counted(count, "message")})`))
    .join("\n");
}

type Names = string | readonly string[] | undefined;

/** A clause with the topic that a name is most likely a slip for, or the only one that has it as a part. */
export function nearestTopic(name: string, topics: readonly string[]): string {
  const [given, names] = [bareName(name), topics.map(bareName)];
  const holders = new Set(names.filter((each) => given !== "" && each.toLowerCase().includes(given.toLowerCase())));
  const nearest = nearestName(given, names) ?? (holders.size === 1 ? [...holders][0] : undefined);
  return nearest === undefined ? "" : ` (did you mean ${quote(topics[names.indexOf(nearest)])}?)`;
}

/** The topics of one name or pattern. A leading slash may be missing on either side. */
export function topicsNamed(topics: readonly Topic[], name: string): Topic[] {
  const exact = topics.filter(({ topic }) => topic === name);
  return exact.length > 0 ? exact : topics.filter(({ topic }) => fitsPattern(topic, name));
}

const namesOf = (topics: readonly Topic[]): string[] => topics.map(({ topic }) => topic);

function without(topics: readonly Topic[], exclude: Names, all: readonly Topic[]): Topic[] {
  const excluded = new Set([exclude ?? []].flat().flatMap((name) => topicsNamed(all, name)));
  return topics.filter((topic) => !excluded.has(topic));
}

/** The topics with these names or patterns, or else all, without those of `exclude`. */
export function findTopics(topics: readonly Topic[], names: Names, exclude?: Names): Topic[] {
  const named = [names ?? []].flat().flatMap((name) => {
    const found = topicsNamed(topics, name);
    if (found.length > 0) return found;
    const choices = topics.length > 0 ? `it has:\n${listChoices(topics)}` : "it has none at all";
    const nearest = nearestTopic(name, namesOf(topics));
    return fail("not-found", `the recording has no topic ${quote(name)}${nearest}; ${choices}`);
  });
  const chosen = names === undefined ? topics : [...new Set(named)];
  const left = without(chosen, exclude, topics);
  return left.length === 0 && chosen.length > 0 ? fail("not-found", "`exclude` leaves no topic") : left;
}

/** Warns of each name in `exclude` that is no topic's. It is no error, so that one list serves many recordings. */
export function warnOfIdleExclusions(topics: readonly Topic[], exclude: Names, onWarning: Warn | undefined): void {
  for (const name of [exclude ?? []].flat().filter((each) => topicsNamed(topics, each).length === 0)) {
    const message = `\`exclude\` has no effect for ${quote(name)}: there is no such topic`;
    onWarning?.({ code: "ignored", message: message + nearestTopic(name, namesOf(topics)) });
  }
}

/** The named topics, which must give clouds, those of a pattern that do, or else the only one that does. */
export function findCloudTopics(topics: readonly Topic[], names: Names, exclude?: Names): Topic[] {
  const candidates = findTopics(topics, undefined, exclude).filter((topic) => topic.givesClouds && topic.count > 0);
  const choices = candidates.length > 0 ? `; these do:\n${listChoices(candidates)}` : "";
  if (names !== undefined) {
    const named = findTopics(topics, names, exclude);
    const taken = new Set<Topic>();
    for (const name of [names].flat()) {
      const own = without(topicsNamed(topics, name), exclude, topics);
      const hasPrimary = isPattern(name) && own.some((topic) => candidates.includes(topic) && !topic.isSecondary);
      for (const topic of own) if (!(hasPrimary && topic.isSecondary)) taken.add(topic);
      if (own.length === 0 || own.some((topic) => topic.givesClouds)) continue;
      if (isPattern(name)) fail("unsupported", `no topic of ${quote(name)} gives clouds${choices}`);
      if (own[0].refusal)
        fail("unsupported", `topic ${quote(own[0].topic)} gives no clouds: ${own[0].refusal}${choices}`);
      fail("unsupported", `topic ${quote(own[0].topic)} is ${quote(own[0].type)}, which gives no clouds${choices}`);
    }
    return named.filter((topic) => topic.givesClouds && taken.has(topic));
  }
  const primary = candidates.filter(({ isSecondary }) => !isSecondary);
  if (new Set(namesOf(primary)).size === 1) return primary;
  const distinct = new Set(namesOf(candidates)).size;
  if (distinct === 1) return candidates;
  if (distinct > 1)
    fail("bad-argument", `${distinct} topics give clouds; choose one with \`topic\`:\n${listChoices(candidates)}`);
  const which = exclude === undefined ? "topic" : "topic that `exclude` leaves";
  return fail(
    "not-found",
    `no ${which} gives clouds${topics.length > 0 ? `; there are:\n${listChoices(topics)}` : ""}`,
  );
}
