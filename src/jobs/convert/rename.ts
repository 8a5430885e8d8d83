import type { Channel } from "../../codec/container.js";
import { fail, printable, quote } from "../../errors.js";
import type { Entry } from "../../io/recording/entries.js";
import { isRecorded } from "../../io/recording/entries.js";
import { bareName } from "../../io/recording/topic-patterns.js";
import { nearestTopic } from "../../io/recording/topics.js";
import type { Outline } from "../../io/recording/write.js";
import { nearestName } from "../../nearest-name.js";
import type { Loss } from "../../report.js";
import { shortTypeName } from "../../ros/type-names.js";
import type { ConversionPlan } from "./plan.js";
import type { ShapingOptions } from "./shaping-options.js";

/** The new names of a conversion's topics and types. */
export interface Renaming {
  /** With the new names. */
  readonly outline: Outline;
  readonly losses: readonly Loss[];
  channel(channel: Channel): Channel;
  entry(entry: Entry): Entry;
  row(row: ConversionPlan["topics"][number]): ConversionPlan["topics"][number];
}

/** Settles each selected channel's new topic and type, and refuses a name that is not there or would clash. */
export async function planRenaming(outline: Outline, { rename, renameType }: ShapingOptions): Promise<Renaming> {
  const { channels, cloudChannels = [] } = outline;
  const all = [...channels, ...cloudChannels];
  const topics = newTopics([...new Set(all.map(({ topic }) => topic))], checkedPairs(rename, "rename"));
  // The other channels become PointCloud2 whatever they were.
  const retyped = await newTypes(channels, checkedPairs(renameType, "renameType"));
  const renamed = new Map<Channel, Channel>();
  for (const old of all) {
    const [typed, topic] = [retyped.get(old) ?? old, topics.get(old.topic) ?? old.topic];
    if (typed !== old || topic !== old.topic) renamed.set(old, { ...typed, topic });
  }
  const channel = (old: Channel): Channel => renamed.get(old) ?? old;
  const typeOf = (old: Channel): string =>
    cloudChannels.includes(old) ? "sensor_msgs/PointCloud2" : shortTypeName(channel(old).type);

  return {
    outline: { ...outline, channels: channels.map(channel), cloudChannels: cloudChannels.map(channel) },
    losses: [...new Set(topics.values())].flatMap((name) => {
      const sharing = all.filter((old) => bareName(channel(old).topic) === bareName(name));
      return joining(name, [...new Set(sharing.map(({ topic }) => topic))], [...new Set(sharing.map(typeOf))]);
    }),
    channel,
    entry(entry) {
      const own = isRecorded(entry) && renamed.get(entry.channel);
      return own ? { ...entry, channel: own, topic: own.topic } : entry;
    },
    row(row) {
      const own = channels.filter(({ topic }) => topic === row.topic && !row.asClouds);
      const isRetyped = own.some((old) => channel(old).type !== old.type);
      const newType = [...new Set(own.map((old) => channel(old).type))].join(", ");
      return {
        ...row,
        ...(topics.has(row.topic) && { newTopic: topics.get(row.topic) }),
        ...(isRetyped && { newType }),
      };
    },
  };
}

function checkedPairs(given: ShapingOptions["rename"] = {}, option: string): [string, string][] {
  const isPlain = typeof given === "object" && given !== null && !(Symbol.iterator in given);
  const pairs = isPlain ? Object.entries(given) : [];
  if (isPlain && pairs.every(([old, name]) => old !== "" && typeof name === "string" && name !== "")) return pairs;
  return fail("bad-argument", `\`${option}\` is an object with a new name for each old one`);
}

/** The topics whose names change. A topic's own name counts before a pattern, and an earlier pattern before a later. */
function newTopics(topics: readonly string[], pairs: readonly [string, string][]): Map<string, string> {
  const names = new Map<string, string>();
  const starsIn = (name: string): number => name.split("*").length - 1;
  for (const [old, name] of pairs.toSorted(([a], [b]) => starsIn(a) - starsIn(b))) {
    if (starsIn(old) > 1 || starsIn(name) > starsIn(old)) {
      fail(
        "bad-argument",
        `\`rename\` takes at most one * in the old name and then in the new, not ${quote(`${old}=${name}`)}`,
      );
    }
    const found = topics.includes(old) ? [old] : topics.filter((topic) => starredText(topic, old) !== undefined);
    if (found.length === 0) {
      fail("not-found", `\`rename\` names ${quote(old)}, which is no selected topic${nearestTopic(old, topics)}`);
    }
    for (const topic of found.filter((each) => !names.has(each))) {
      names.set(topic, name.split("*").join(starredText(topic, old)));
    }
  }
  return new Map([...names].filter(([old, name]) => old !== name));
}

/** What a pattern's `*` stands for in a topic, if that fits. It is empty for a plain name. */
function starredText(topic: string, pattern: string): string | undefined {
  const [start, end] = bareName(pattern).split("*");
  const name = pattern.startsWith("*") ? topic : bareName(topic);
  if (end === undefined) return name === start ? "" : undefined;
  const fits = name.length >= start.length + end.length && name.startsWith(start) && name.endsWith(end);
  return fits ? name.slice(start.length, name.length - end.length) : undefined;
}

async function newTypes(channels: readonly Channel[], pairs: [string, string][]): Promise<Map<Channel, Channel>> {
  const retyped = new Map<Channel, Channel>();
  if (pairs.length === 0) return retyped;
  const renamer = new (await import("../../ros/messages/rename-types.js")).TypeRenamer(Object.fromEntries(pairs));
  for (const channel of channels) retyped.set(channel, await renamer.rename(channel));
  for (const old of renamer.unused) {
    const types = [...new Set(channels.map(({ type }) => shortTypeName(type)))];
    const nearest = nearestName(old, [...types, ...types.map((type) => type.split("/")[0])]);
    const known = nearest
      ? ` (did you mean ${quote(nearest)}?)`
      : `; they have ${printable(types.join(", ")) || "none"}`;
    fail("not-found", `\`renameType\` names ${quote(old)}, which no copied topic has${known}`);
  }
  return retyped;
}

/** What is lost where these topics, of these types, all get one name. */
function joining(name: string, topics: readonly string[], types: readonly string[]): Loss[] {
  if (topics.length < 2) return [];
  const joined = `joins ${topics.map(quote).join(" and ")} as ${quote(name)}`;
  if (types.length > 1) {
    fail("bad-argument", `\`rename\` ${joined}, but a topic has one type, not ${types.map(quote).join(" and ")}`);
  }
  return [{ kind: "topic", message: `\`rename\` ${joined}, so their messages can no longer be told apart` }];
}
