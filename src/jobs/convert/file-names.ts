import type { Origin } from "../../codec/origin.js";
import { freeName } from "../../field.js";
import type { Destination } from "../../io/destination.js";
import { isRecording } from "./inputs.js";
import type { PlannedInput } from "./read.js";
import { countOf } from "./read.js";

const LEAST_DIGITS = 6;

/** The name that a cloud's file gets in a folder: that of an input, or that of one of its messages. */
export type FileNamer = (input: PlannedInput, message: Pick<Origin, "topic" | "index">) => string;

/**
 * Chooses the names for a folder. They depend on the inputs alone and not on what is selected from them, so every
 * shard of a job chooses the same. They sort in order, are safe in any folder, and are never that of another input.
 */
export function nameFiles(
  inputs: readonly PlannedInput[],
  extension: string,
  inputsByName: Destination["inputsByName"] = new Map(),
): FileNamer {
  const stems = new Map<string, string>();
  // In lower case, since some file systems do not tell it from upper case.
  const taken = new Set<string>();
  const seriesOf = (stem: string): string => stem.replace(/_\d{6,}$/, "_#");
  const occupied = [...inputsByName].flatMap(([name, places]) =>
    name.endsWith(extension) ? [[name.slice(0, -extension.length), places] as const] : [],
  );
  const [occupants, occupiedSeries] = [new Map(occupied), new Set(occupied.map(([stem]) => seriesOf(stem)))];
  const numbered = numberedStems(inputs);
  const keyOf = (input: PlannedInput, topic = ""): string => `${input.position} ${topic}`;
  const numberOf = (input: PlannedInput, topic: string, index: number): string =>
    String(index).padStart(Math.max(LEAST_DIGITS, String(countOf(input, topic)).length), "0");

  for (const input of inputs.filter(isRecording)) {
    for (const topic of new Set(input.topics.map((each) => each.topic))) {
      const prefix = inputs.length > 1 ? `${numbered[input.position]}_` : "";
      const stem = freeName(prefix + slugOf(topic), (candidate) =>
        [taken, occupiedSeries].some((names) => names.has(`${candidate.toLowerCase()}_#`)),
      );
      taken.add(`${stem.toLowerCase()}_#`);
      stems.set(keyOf(input, topic), stem);
    }
  }
  const isTaken = (stem: string, { position }: PlannedInput): boolean =>
    taken.has(stem) || taken.has(seriesOf(stem)) || (occupants.get(stem) ?? []).some((place) => place !== position);
  for (const input of inputs.filter((each) => !isRecording(each))) {
    // An input that is converted in place keeps its name.
    const own = stemOf(input.source.name ?? "");
    const wanted =
      occupants.get(own.toLowerCase())?.includes(input.position) && !isTaken(own.toLowerCase(), input)
        ? own
        : numbered[input.position];
    const stem = freeName(wanted, (candidate) => isTaken(candidate.toLowerCase(), input));
    taken.add(stem.toLowerCase());
    stems.set(keyOf(input), stem);
  }
  return (input, { topic, index = 0 }) =>
    `${stems.get(keyOf(input, topic))}${topic === undefined ? "" : `_${numberOf(input, topic, index)}`}${extension}`;
}

/** Each input's stem. Where several share one, the later cloud files and all recordings get their number in turn. */
function numberedStems(inputs: readonly PlannedInput[]): string[] {
  const stems = inputs.map(({ source: { name } }, i) => (name ? stemOf(name) : String(i).padStart(LEAST_DIGITS, "0")));
  const totals = new Map<string, number>();
  const keys = stems.map((stem, i) => `${isRecording(inputs[i])} ${stem.toLowerCase()}`);
  const turns = keys.map((key) => totals.set(key, (totals.get(key) ?? 0) + 1).get(key) as number);
  return stems.map((stem, i) => {
    const total = totals.get(keys[i]) as number;
    const isPlain = isRecording(inputs[i]) ? total === 1 : turns[i] === 1;
    return isPlain ? stem : `${stem}_${String(turns[i]).padStart(String(total).length, "0")}`;
  });
}

/** A file's name without its folder and extension. */
export function stemOf(path: string): string {
  return path
    .replace(/[/\\]+$/, "")
    .replace(/^.*[/\\]/s, "")
    .replace(/(?<=.)\.[^.]*$/, "")
    .replace(/[\p{Cc}:]/gu, "_");
}

// ROS names hold no "-", so it can stand for "/" without making two topics alike.
function slugOf(topic: string): string {
  const spell = (character: string): string => (character === "/" ? "-" : `%${character.charCodeAt(0).toString(16)}`);
  return topic.replace(/^\//, "").replace(/\W/g, spell).replace(/^-/, "%2f").slice(0, 200) || "cloud";
}
