import type { FolderInput } from "../../bytes/folder.js";
import type { Input } from "../../bytes/source.js";
import { checkOptionUse } from "../../codec/check-options.js";
import {
  DAMAGE_OPTIONS,
  DEFINITION_OPTIONS,
  JOB_OPTIONS,
  readerOptionsOf,
  readersOptions,
  sensorsOptions,
  writersOptions,
} from "../../codec/common-options.js";
import { refusingDamage } from "../../codec/damage.js";
import type { Codecs, Format, RecordingFormat } from "../../codec/format.js";
import type { OptionSpecs } from "../../codec/option-spec.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { DecodeOptions, Progress } from "../../codec/options.js";
import { fail, printable } from "../../errors.js";
import type { ContainerRecording } from "../../io/recording/recording.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import type { Topic } from "../../io/recording/topics.js";
import { sensorsOf } from "../../io/recording/topics.js";
import type { KnownInput } from "../../io/tell-format.js";
import { fileOf, identify } from "../../io/tell-format.js";
import type { LossOptions, Warn } from "../../report.js";
import { FRAME_OPTIONS } from "../../ros/frames/options.js";
import type { InputOptions } from "./options.js";
import { readingCodecOptions } from "./options.js";

/** One input of a job. */
export interface JobInput extends KnownInput {
  /** What messages call it. */
  readonly place: string;
  /** Only those that its reader and its sensors have a use for. */
  readonly options: Omit<InputOptions, "from">;
  /** A recording that had to be opened to choose what is made of it. */
  readonly opened?: ContainerRecording;
}

/** Tells each input's format. Progress is scaled so that it runs once over all of them. */
export async function identifyInputs(
  codecs: Codecs,
  inputs: readonly (Input | FolderInput)[],
  options: InputOptions & LossOptions,
): Promise<JobInput[]> {
  if (inputs.length === 0) fail("bad-argument", "there is no input");
  const known: JobInput[] = [];
  let total = 0;
  for (const [i, input] of inputs.entries()) {
    const { source, format } = await identify(codecs, input, options.from, options.signal);
    const place = source.name ?? `input ${i + 1}`;
    const before = total;
    total += source.size;
    const onProgress = (own: Progress): void =>
      options.onProgress?.({ done: before + Math.round((source.size * own.done) / (own.total || 1)), total });
    const onWarning: Warn = ({ code, message }) => options.onWarning?.({ code, message: `${place}: ${message}` });
    const ofKind: OptionSpecs =
      format.kind === "cloud"
        ? { batchBytes: {} }
        : { ...DAMAGE_OPTIONS, ...DEFINITION_OPTIONS, ...sensorsOptions(codecs.sensors) };
    const own = pickOptions(options, { ...JOB_OPTIONS, ...ofKind, ...readerOptionsOf(format) });
    const told = inputs.length > 1 ? { ...own, onProgress, onWarning } : own;
    known.push({
      source,
      format,
      place,
      options: { ...told, onWarning: refusingDamage({ ...told, strict: options.strict }) },
    });
  }
  return known;
}

/** Whether an input is a recording. */
export function isRecording<T extends KnownInput>(input: T): input is T & { format: RecordingFormat } {
  return input.format.kind === "recording";
}

/** Which of a job's own options these inputs have a use for. */
export function usedByInputs(inputs: readonly KnownInput[]): OptionSpecs {
  const { tfTopic, poseTopic, ...ofAnyInput } = FRAME_OPTIONS;
  return {
    ...ofAnyInput,
    ...(inputs.some(isRecording) && {
      ...SELECTION_OPTIONS,
      ...DAMAGE_OPTIONS,
      ...DEFINITION_OPTIONS,
      tfTopic,
      poseTopic,
    }),
    ...(!inputs.every(isRecording) && { frameId: { needs: "frame", orElse: "deskew" } }),
  };
}

/** Checks the options of formats and sensors against those that a job reads `cloudTopics` with, and its output. */
export function checkCodecOptions(
  codecs: Codecs,
  options: DecodeOptions,
  inputs: readonly KnownInput[],
  cloudTopics: readonly Pick<Topic, "type">[],
  output?: Format,
): void {
  const offered = { ...readingCodecOptions(codecs), ...(output && writersOptions(codecs.formats)) };
  const used = [
    readersOptions(inputs.map(({ format }) => format)),
    sensorsOptions(sensorsOf(cloudTopics, codecs.sensors)),
    output?.writer?.options,
  ];
  checkOptionUse(options, offered, used, situationOf(inputs, output?.name, cloudTopics));
}

/** What a job does, for a message about an option: "on a pcd file", or "from bag to ply". */
export function situationOf(
  inputs: readonly KnownInput[],
  output?: string,
  cloudTopics: readonly Pick<Topic, "type">[] = [],
): string {
  const files = inputs.filter((input) => cloudTopics.length === 0 || !isRecording(input));
  const names = files.map(({ format }) => (output === undefined ? fileOf(format) : format.name));
  const read = printable([...new Set([...names, ...cloudTopics.map(({ type }) => type)])].join(" and "));
  return output === undefined ? `on ${read}` : `from ${read} to ${output}`;
}
