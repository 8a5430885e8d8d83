import type { Limits } from "../limits.js";
import type { ThreadOptions } from "../pool/threads.js";
import type { LossOptions } from "../report.js";
import type { Format } from "./format.js";
import { expected } from "./option-parsers.js";
import type { OptionSpec, OptionSpecs, SpecsOf } from "./option-spec.js";
import { declareOptions, joinSpecs } from "./option-spec.js";
import type { JobOptions, RecordingOptions } from "./options.js";
import type { Sensor } from "./sensor.js";

// The declarations of the options that belong to no one codec.

const LIMITS: SpecsOf<Limits> = { maxHeaderBytes: {}, maxFields: {}, maxDecompressedBytes: {} };

function limit(text: string, earlier: Limits = {}): Limits {
  const [, name = "", value] = /^(\w+)=(\d+)$/.exec(text) ?? [];
  if (!Object.hasOwn(LIMITS, name)) expected("maxHeaderBytes=N, maxFields=N or maxDecompressedBytes=N");
  return { ...earlier, [name]: Number(value) };
}

/** The options that share work among threads. */
export const THREAD_OPTIONS: SpecsOf<ThreadOptions> = {
  jobs: {
    group: "Reading",
    value: "N",
    help: "the most threads to work on (default: the cores)",
    parse: (text) => (/^0*[1-9]\d{0,5}$/.test(text) ? Number(text) : expected("a whole number from 1")),
  },
  startWorker: {},
};

/** The options of every asynchronous job. */
export const JOB_OPTIONS = declareOptions<JobOptions>(
  { group: "Reading" },
  {
    limits: {
      flag: "limit",
      value: "name=N",
      help: "raise maxHeaderBytes, maxFields or maxDecompressedBytes",
      parse: limit,
      members: LIMITS,
    },
    ...THREAD_OPTIONS,
    onWarning: {},
    onProgress: {},
    signal: {},
  },
);

/** The option that names an input's format. */
export const INPUT_FORMAT: OptionSpec<string> = {
  group: "Reading",
  flag: "from",
  value: "format",
  help: "the input's format, where neither content nor extension tells it",
};

/** The option of going on after damage. */
export const DAMAGE_OPTIONS = declareOptions<Pick<RecordingOptions, "skipDamaged">>(
  { group: "Reading", purpose: "reading recordings" },
  { skipDamaged: { help: "warn of a damaged chunk or message and go on" } },
);

/** The option that brings definitions from outside a recording. */
export const DEFINITION_OPTIONS = declareOptions<Pick<RecordingOptions, "msgPath">>(
  { group: "Reading", purpose: "reading recordings" },
  {
    msgPath: {
      value: "folder",
      help: "find missing definitions in this workspace or install tree; may be repeated",
      parse: (text, earlier = []) => [earlier, text].flat(),
    },
  },
);

/** The options of a job that may lose something. */
export const LOSS_OPTIONS = declareOptions<LossOptions>(
  { group: "Writing" },
  { strict: { help: "refuse instead of losing anything" }, onLoss: {} },
);

/** The options that a format declares for reading. */
export function readerOptionsOf(format: Format): OptionSpecs | undefined {
  return format.kind === "cloud" ? format.reader?.options : format.options;
}

/** The options that any of these formats declares for reading. */
export function readersOptions(formats: readonly Format[]): OptionSpecs {
  return joinSpecs(formats.map(readerOptionsOf));
}

/** The options that any of these formats declares for writing. */
export function writersOptions(formats: readonly Format[]): OptionSpecs {
  return joinSpecs(formats.map(({ writer }) => writer?.options));
}

/** The options that any of these sensors declares. */
export function sensorsOptions(sensors: readonly Sensor[]): OptionSpecs {
  return joinSpecs(sensors.map(({ options }) => options));
}
