import type { CloudFormat, RecordingFormat } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import { fail, located } from "../../errors.js";
import type { IndexRange } from "../../io/recording/index-range.js";
import { sizeOfRange } from "../../io/recording/index-range.js";
import type { Message } from "../../io/recording/messages.js";
import { openContainer } from "../../io/recording/open.js";
import type { ContainerRecording, Query } from "../../io/recording/recording.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import type { Topic } from "../../io/recording/topics.js";
import type { LossReport, Warn } from "../../report.js";
import type { ConversionPlan, ConversionRequest } from "./plan.js";
import { plannedTopics } from "./plan.js";
import type { PlannedInput } from "./read.js";
import { isEmptyShard } from "./read.js";

/** A conversion of recordings whose messages are written as they are, and not as clouds. */
export interface MessagesRequest extends ConversionRequest<CloudFormat> {
  /** The first input, which is open. */
  readonly first: ContainerRecording;
  /** The topics that are written of one of the inputs. */
  topicsOf(recording: ContainerRecording): Topic[];
}

/** A recording, with the messages that are selected from it. */
export interface MessageSupply extends PlannedInput {
  readonly topics: readonly Topic[];
  readonly ranges: ReadonlyMap<string, IndexRange>;
  /** The decoded messages of all its topics, unless `query` names some. One that is left out is a loss. */
  messages(report: LossReport | undefined, query?: Query): AsyncGenerator<Message>;
}

/** Settles what is read from each input. Only the first stays open, so that memory does not grow with their number. */
export async function planMessageReading(request: MessagesRequest): Promise<MessageSupply[]> {
  const { codecs, inputs, first, options } = request;
  const planned: MessageSupply[] = [];
  let isAnySelected = false;
  for (const [position, input] of inputs.entries()) {
    const open = async (onWarning?: Warn): Promise<ContainerRecording> =>
      position === 0
        ? first
        : openContainer(codecs.sensors, input.format as RecordingFormat, input.source, { ...input.options, onWarning });
    const recording = await open(input.options.onWarning);
    const topics = topicsIn(recording, request, input.source.name);
    const selection = { ...pickOptions(options, SELECTION_OPTIONS), topic: topics.map(({ topic }) => topic) };
    const ranges = await recording.selectedRanges(selection);
    isAnySelected ||= [...ranges.values()].some(sizeOfRange) || (await isEmptyShard(recording, selection));
    planned.push({
      ...input,
      ...{ position, topics, ranges, origin: {}, isLeftOut: false },
      messages: (report, query) => readMessages(open, { ...selection, ...query }, report, input.options.onWarning),
    });
  }
  return isAnySelected ? planned : fail("not-found", "no message lies within the selection");
}

function topicsIn(recording: ContainerRecording, { topicsOf }: MessagesRequest, name: string | undefined): Topic[] {
  try {
    return topicsOf(recording);
  } catch (error) {
    throw located(error, name);
  }
}

/** Without a report, it is a look ahead: what goes wrong is said when the messages are read for writing. */
async function* readMessages(
  open: () => Promise<ContainerRecording>,
  query: Query,
  report: LossReport | undefined,
  warn: Warn | undefined,
): AsyncGenerator<Message> {
  const onWarning: Warn = (warning) => {
    if (warning.code === "undecodable") report?.add({ kind: "topic", message: warning.message });
    else if (report) warn?.(warning);
  };
  yield* (await open()).messages({ ...query, onWarning, ...(!report && { onProgress: () => {} }) });
}

/** The plan's rows for these inputs. */
export function plannedMessages(inputs: readonly MessageSupply[], as: "rows" | "images"): ConversionPlan["topics"] {
  return inputs.flatMap(({ place, topics, ranges }) =>
    plannedTopics(topics, ranges, false).map((row) => ({ input: place, ...row, as })),
  );
}
