import type { FolderSink, Sink } from "../../bytes/sink.js";
import type { Codecs, Format } from "../../codec/format.js";
import type { Compression, Encoding, Profile } from "../../codec/options.js";
import type { Destination } from "../../io/destination.js";
import type { Entry } from "../../io/recording/entries.js";
import type { IndexRange } from "../../io/recording/index-range.js";
import { sizeOfRange } from "../../io/recording/index-range.js";
import type { Topic } from "../../io/recording/topics.js";
import type { Outline } from "../../io/recording/write.js";
import type { Loss, LossReport } from "../../report.js";
import type { Editable, Editing, Editor } from "./edits.js";
import type { JobInput } from "./inputs.js";
import type { ConversionOptions, EditOptions } from "./options.js";

/** What a conversion will read, change and write. It is plain data. */
export interface ConversionPlan {
  /** An input without a name is called by its place: `"input 1"`. */
  inputs: { name: string; format: string }[];
  /**
   * What is selected from recordings. `input` is absent where the inputs are read as one, and `as` says what
   * the messages become if they are neither clouds nor copied.
   */
  topics: {
    input?: string;
    topic: string;
    type: string;
    messages: number;
    asClouds: boolean;
    /** What `rename` and `renameType` make of it. */
    newTopic?: string;
    newType?: string;
    as?: "rows" | "images";
  }[];
  /** Those that were asked for, apart from an `edit` function. */
  edits: Omit<EditOptions, "edit"> & { frame?: string; deskew?: boolean; merge?: boolean; mapVoxel?: number };
  format: string;
  encoding?: Encoding;
  compression?: Compression;
  cloudCompression?: "zstd";
  profile?: Profile;
  /** The output's name or, where each cloud gets a file in a folder, theirs. */
  outputs: string[];
  /** Whether the `outputs` are the parts of a split recording. */
  isSplit?: boolean;
}

/** What a conversion wrote, and what it could not carry. */
export interface ConvertResult {
  losses: Loss[];
  files: number;
  /** In a recording. */
  messages: number;
  /** In the clouds that were encoded. Messages that were only copied do not count. */
  points: number;
  /** The names of a split recording's parts, in order. */
  parts?: string[];
  /** Only after a `dryRun`, whose counts are 0. */
  plan?: ConversionPlan;
}

/** A conversion whose options have all been resolved and checked. Nothing has been written. */
export interface PlannedConversion {
  /** Whether what the output lacks is worth a report. Nobody expects a picture to keep stamps or digits. */
  readonly listsLosses: boolean;
  /** Reports the losses that headers show, and gives its part of the plan. */
  rehearse(report: LossReport): Promise<Omit<ConversionPlan, "inputs" | "edits" | "format"> & { format?: string }>;
  /** Takes the place of `run` where the output's own name is not written. */
  runInParts?(report: LossReport): ReturnType<PlannedConversion["run"]>;
  run(output: Sink | FolderSink, report: LossReport): Promise<Omit<ConvertResult, "losses" | "plan">>;
}

/** A conversion as it was asked for, before it is planned. */
export interface ConversionRequest<OutputFormat extends Format> {
  readonly codecs: Codecs;
  readonly inputs: readonly JobInput[];
  readonly destination: Destination;
  readonly format: OutputFormat;
  readonly editing: Editing;
  readonly options: ConversionOptions;
}

/** The plan's row for each topic that has a range. */
export function plannedTopics(
  topics: readonly Pick<Topic, "topic" | "type">[],
  ranges: ReadonlyMap<string, IndexRange>,
  asClouds: boolean,
): ConversionPlan["topics"] {
  return [...new Set(topics.map(({ topic }) => topic))].map((topic) => ({
    topic,
    type: topics.flatMap((each) => (each.topic === topic ? each.type : [])).join(", "),
    messages: sizeOfRange(ranges.get(topic) as IndexRange),
    asClouds,
  }));
}

/** What goes into a recording. */
export interface EntrySupply {
  readonly outline: Outline;
  entries(editor: Editor): AsyncIterable<Entry>;
  /** For a dry run: some of the clouds that will be encoded, and the plan's topics. */
  samples(): AsyncIterable<Editable>;
  topics(): Promise<ConversionPlan["topics"]>;
}
