import { inputFormat } from "../../../formats/built-in.js";
import { type Folder, type FolderInput, onlyFile, sourceOrFolderOf } from "../../bytes/folder.js";
import type { Input, Source } from "../../bytes/source.js";
import type { CloudFormat, Format } from "../../codec/format.js";
import type { Origin } from "../../codec/origin.js";
import { counted, fail, quote } from "../../errors.js";
import { type CloudStream, openStream, streamOf } from "../../io/cloud/stream.js";
import { placeOf } from "../../io/recording/merge.js";
import { openContainer } from "../../io/recording/recording.js";
import type { OnRounded } from "../../transform.js";
import { moveStream } from "./move-stream.js";
import { type ConvertOptions, refuseOptions } from "./options.js";

/** An input whose format is known, with the options to read it with. */
export interface KnownInput {
  source: Source | Folder;
  format: Format;
  options: ConvertOptions;
}

/** Tells each input's format. Progress is scaled so that it runs once over all of them. */
export async function identifyInputs(
  inputs: readonly (Input | FolderInput)[],
  options: ConvertOptions,
): Promise<KnownInput[]> {
  if (inputs.length === 0) fail("bad-argument", "there is no input");
  const known: KnownInput[] = [];
  let total = 0;
  for (const input of inputs) {
    const source = await sourceOrFolderOf(input, options.signal);
    const before = total;
    total += source.size;
    const onProgress: ConvertOptions["onProgress"] = (own) =>
      options.onProgress?.({ done: before + Math.round((source.size * own.done) / (own.total || 1)), total });
    const onWarning: ConvertOptions["onWarning"] = ({ code, message }) =>
      options.onWarning?.({ code, message: `${source.name ?? `input ${known.length + 1}`}: ${message}` });
    const own = inputs.length > 1 ? { ...options, onProgress, onWarning } : options;
    known.push({ source, format: await inputFormat(options.from, source), options: own });
  }
  return known;
}

/** One of the clouds that a conversion reads. */
export interface InputCloud {
  stream: CloudStream;
  naming: CloudFormat["naming"];
  /** Where it comes from, for errors. */
  place: string;
  /** A name for a file of its own, which sorts in order and is safe in any folder. */
  stem: string;
  /** How many messages its topic has. */
  siblings?: number;
  /** Its file, where there are several, and its message. */
  origin: Origin;
}

const SELECTORS = ["topic", "index", "start", "end", "every", "shard", "tfTopic"] as const;

/** The cloud of each cloud file, and the selected clouds of each recording, in the frame that is asked for. */
export async function* readInputClouds(
  inputs: readonly KnownInput[],
  onRounded: OnRounded = () => {},
): AsyncGenerator<InputCloud> {
  const hasRecording = inputs.some((input) => input.format.kind === "recording");
  for (const [i, { source, format, options }] of inputs.entries()) {
    const place = source.name ?? `input ${i + 1}`;
    const stem = source.name ? stemOf(source.name) : String(i).padStart(6, "0");
    const file = inputs.length > 1 ? { file: place } : {};
    if (format.kind === "cloud") {
      const stream = await openStream(format, onlyFile(source), options);
      const moved = await moveStream(stream, place, options, onRounded);
      const origin = { ...file, ...(hasRecording && { topic: undefined, index: undefined }) };
      yield { stream: moved, naming: format.naming, place, stem, origin };
      continue;
    }
    const recording = await openContainer(format, source, options);
    for await (const { cloud, message } of recording.recordedClouds(options, onRounded)) {
      const siblings = recording.topics.reduce((sum, t) => sum + (t.topic === message.topic ? t.count : 0), 0);
      const number = String(message.index).padStart(Math.max(6, String(siblings).length), "0");
      const own = `${slugOf(message.topic)}_${number}`;
      const prefix = inputs.length > 1 ? `${stem}_` : "";
      const origin = { ...file, topic: message.topic, index: message.index };
      yield { stream: streamOf(cloud), naming: "ros", place: placeOf(message), stem: prefix + own, siblings, origin };
    }
  }
}

/** Refuses a selection of messages where there is no recording to select from. */
export function checkSelectors(inputs: readonly KnownInput[], options: ConvertOptions): void {
  if (inputs.some((input) => input.format.kind === "recording")) return;
  const [{ source, format }] = inputs;
  refuseOptions(
    options,
    SELECTORS,
    `selects from a recording, but ${quote(source.name ?? "the input")} is one ${format.name} cloud`,
  );
}

/** The one cloud that `inputs` inputs give, or an error that says how to choose. `ways` are those beside --index. */
export async function onlyCloud(clouds: AsyncIterable<InputCloud>, inputs: number, ways?: string): Promise<InputCloud> {
  let only: InputCloud | undefined;
  for await (const cloud of clouds) {
    if (only) failSeveral(cloud, inputs, ways);
    only = cloud;
  }
  return only ?? fail("not-found", "no cloud lies within the selection");
}

function failSeveral({ siblings }: InputCloud, inputs: number, ways: string | undefined): never {
  if (inputs > 1 || siblings === undefined) fail("bad-argument", `there are ${inputs} inputs for one cloud: ${ways}`);
  return fail(
    "bad-argument",
    `the topic has ${counted(siblings, "cloud")}: choose an --index from 0 to ${siblings - 1}${ways ? `, ${ways}` : ""}`,
  );
}

function stemOf(path: string): string {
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
