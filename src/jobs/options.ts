import { INPUT_FORMAT, LOSS_OPTIONS, readersOptions, writersOptions } from "../codec/common-options.js";
import type { Codecs } from "../codec/format.js";
import { expected, positiveNumber, wholeNumber } from "../codec/option-parsers.js";
import type { OptionSpec, OptionSpecs } from "../codec/option-spec.js";
import { declareOptions } from "../codec/option-spec.js";
import type { DiffOptions } from "../diff.js";
import { ENCODING_OPTIONS } from "../io/cloud/write-options.js";
import { ONE_MESSAGE_OPTIONS, SELECTION_OPTIONS } from "../io/recording/select.js";
import type { Vector3 } from "../ops/positions.js";
import type { TabletopOptions } from "../ops/tabletop/options.js";
import { FRAME_OPTIONS } from "../ros/frames/options.js";
import { convertOptions, FRAME_ID, INPUT_OPTIONS, OUTPUT_OPTIONS, readingCodecOptions } from "./convert/options.js";

// What each job offers. The command line makes its flags of these, without loading the jobs.

const COMPARING_OPTIONS = declareOptions<DiffOptions>(
  { group: "Comparing" },
  {
    tolerance: {
      value: "amount",
      help: "compare values as numbers, which may lie this far apart",
      parse: (text) => (text.trim() !== "" && Number(text) >= 0 ? Number(text) : expected("a number from 0")),
    },
    metadata: {
      flag: "ignore-metadata",
      help: "leave out width and height, stamp, frame and viewpoint",
      parse: () => false,
    },
  },
);

function direction(text: string): Vector3 {
  const parts = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (parts.length === 3 && parts.every(Number.isFinite) && parts.some(Boolean)) return [parts[0], parts[1], parts[2]];
  return expected("three numbers, not all zero, as in 0,0,1");
}

const metres = (help: string): OptionSpec<number> => ({ value: "metres", help, parse: positiveNumber });
const count = (help: string): OptionSpec<number> => ({ value: "N", help, parse: wholeNumber });

/** The options of finding surfaces and objects. */
export const TABLETOP_OPTIONS = declareOptions<Omit<TabletopOptions, "signal">>(
  { group: "Segmenting" },
  {
    up: {
      value: "x,y,z",
      help: "the direction against gravity (default: the largest plane is the table)",
      parse: direction,
    },
    maxDegrees: { value: "angle", help: "how far a surface may tilt (default: 10)", parse: positiveNumber },
    planeDistance: metres("how far a surface's points lie from it (default: 0.01)"),
    minArea: { value: "square metres", help: "the smallest surface (default: 0.05)", parse: positiveNumber },
    margin: metres("objects start this far above it (default: the plane distance)"),
    maxHeight: metres("objects end this far above it (default: 0.5)"),
    clusterDistance: metres("points this close are one object (default: 0.02)"),
    minPoints: count("the fewest points of an object (default: 50)"),
    maxPoints: count("the most points of an object"),
    seed: count("of the search for planes (default: 0)"),
  },
);

const { from: _, ...OPENING } = { ...INPUT_OPTIONS, format: INPUT_FORMAT };
// The viewer's page has a worker of its own.
const { jobs: _jobs, startWorker: _start, ...OPENING_ALONE } = OPENING;
const MOVING = { ...FRAME_OPTIONS, frameId: FRAME_ID };

/** Each job's own options, apart from those of formats and sensors. */
export const OWN_OPTIONS = {
  check: OPENING,
  describe: {
    stats: { help: "also give the bounds and each field's range" },
    ...ONE_MESSAGE_OPTIONS,
    ...MOVING,
    ...OPENING,
  },
  diff: { ...COMPARING_OPTIONS, ...ONE_MESSAGE_OPTIONS, ...INPUT_OPTIONS },
  segment: {
    ...TABLETOP_OPTIONS,
    ...ONE_MESSAGE_OPTIONS,
    merge: { group: SELECTION_OPTIONS.topic.group, help: "make one cloud of all the topic's messages" },
    to: { ...OUTPUT_OPTIONS.to, help: "the output's format (default: by extension)" },
    overwrite: OUTPUT_OPTIONS.overwrite,
    ...ENCODING_OPTIONS,
    ...LOSS_OPTIONS,
    ...MOVING,
    ...INPUT_OPTIONS,
  },
  types: {
    topic: { ...SELECTION_OPTIONS.topic, group: undefined, help: "only these topics" },
    profile: {
      value: "ros",
      help: "whose .msg files they are (default: told by their text)",
      choices: ["ros1", "ros2"],
      purpose: ".msg files",
    },
    ...INPUT_OPTIONS,
  },
  view: {
    topic: { ...ONE_MESSAGE_OPTIONS.topic, group: undefined, help: "the topic to show first" },
    ...FRAME_OPTIONS,
    frame: { ...FRAME_OPTIONS.frame, purpose: "the clouds of a recording" },
    deskew: { ...FRAME_OPTIONS.deskew, purpose: "the clouds of a recording" },
    ...OPENING_ALONE,
  },
} satisfies Record<string, OptionSpecs>;

/** A job that has options. */
export type JobName = keyof typeof OWN_OPTIONS | "convert" | "echo";

/** All options of a job. */
export function jobOptions(codecs: Codecs, job: JobName): OptionSpecs {
  if (job === "convert") return convertOptions(codecs);
  if (job === "echo") {
    const recordings = codecs.formats.filter(({ kind }) => kind === "recording");
    return { ...SELECTION_OPTIONS, ...OPENING, ...readersOptions(recordings) };
  }
  return {
    ...OWN_OPTIONS[job],
    ...readingCodecOptions(codecs),
    ...(job === "segment" && writersOptions(codecs.formats)),
  };
}
