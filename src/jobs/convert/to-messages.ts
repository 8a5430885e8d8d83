import { checkOptionUse } from "../../codec/check-options.js";
import type { CloudFormat, RecordingFormat } from "../../codec/format.js";
import type { ImageWriter, RowWriter } from "../../codec/message-writers.js";
import { pickOptions } from "../../codec/option-spec.js";
import { fail, located, quote } from "../../errors.js";
import { ENCODING_OPTIONS } from "../../io/cloud/write-options.js";
import { openContainer } from "../../io/recording/open.js";
import type { ContainerRecording } from "../../io/recording/recording.js";
import type { MessageSelection } from "../../io/recording/select.js";
import { isPattern } from "../../io/recording/topic-patterns.js";
import { findTopics, listChoices, type Topic, topicsNamed, warnOfIdleExclusions } from "../../io/recording/topics.js";
import { FRAME_OPTIONS } from "../../ros/frames/options.js";
import { shortTypeName } from "../../ros/type-names.js";
import type { JobInput } from "./inputs.js";
import { checkCodecOptions, situationOf, usedByInputs } from "./inputs.js";
import { hasOwnOption, isOnRequest } from "./on-request.js";
import { CONVERSION_OPTIONS } from "./options.js";
import type { ConversionRequest, PlannedConversion } from "./plan.js";
import { planToClouds } from "./to-clouds.js";

/** Plans a conversion of recordings to a cloud format. Topics that give no clouds become tables or image files. */
export async function planFromRecordings(request: ConversionRequest<CloudFormat>): Promise<PlannedConversion> {
  const { codecs, inputs, destination, options } = request;
  const [input, ...others] = inputs as (JobInput & { format: RecordingFormat })[];
  const first = await openContainer(codecs.sensors, input.format, input.source, input.options);
  let format: CloudFormat | undefined;
  try {
    format = formatFor(selectedTopics(first, options), request);
  } catch (error) {
    throw located(error, input.source.name);
  }
  if (!format) {
    warnOfImagesLeft(first, request);
    // Having chosen clouds over messages, `asClouds` has done its work.
    const hasChosen = selectedTopics(first, options).some((topic) => isOnRequest(topic, codecs.sensors));
    const left = hasChosen ? { ...options, asClouds: undefined } : options;
    return planToClouds({ ...request, options: left, inputs: [{ ...input, opened: first }, ...others] });
  }

  const writer = format.messageWriter as RowWriter | ImageWriter;
  checkOptions(request, format, writer);
  function topicsOf(recording: ContainerRecording): Topic[] {
    const selected = selectedTopics(recording, options);
    const own = writer.kind === "images" ? forImages(selected, writer, options) : selected;
    warnOfIdleExclusions(recording.topics, options.exclude, options.onWarning);
    const stranger = writer.kind === "images" && own.find((topic) => !isImage(topic, writer));
    if (stranger) fail("unsupported", `topic ${quote(stranger.topic)} is ${quote(stranger.type)}, which is no image`);
    if (options.topic !== undefined || destination.isFolder || own.length <= 1) return own;
    return fail("bad-argument", `there are ${own.length} topics; choose one with \`topic\`:\n${listChoices(own)}`);
  }
  const own = { ...request, format, first, topicsOf };
  return writer.kind === "rows"
    ? await (await import("./to-table.js")).planToTable(own, writer)
    : await (await import("./to-images.js")).planToImages(own, writer);
}

function selectedTopics({ topics }: ContainerRecording, { topic, exclude }: MessageSelection): Topic[] {
  return findTopics(topics, topic, exclude).filter(({ count }) => topic !== undefined || count > 0);
}

/** The format that writes these topics' messages, if the request's does. A folder without `to` takes any images. */
function formatFor(topics: readonly Topic[], request: ConversionRequest<CloudFormat>): CloudFormat | undefined {
  const { codecs, destination, format, options } = request;
  const wantsClouds = options.asClouds || firstEdit(request, format.messageWriter?.kind === "rows") !== undefined;
  const isReadAsClouds = (topic: Topic): boolean =>
    isOnRequest(topic, codecs.sensors)
      ? wantsClouds || hasOwnOption(topic, [], codecs.sensors, options)
      : topic.givesClouds;
  const takesImages = ({ messageWriter: writer }: CloudFormat): boolean => {
    if (writer?.kind !== "images") return false;
    const own = forImages(topics, writer, options);
    return own.length > 0 && own.every((topic) => isImage(topic, writer));
  };
  if (topics.length === 0 || (!options.asMessages && topics.some(isReadAsClouds))) return undefined;
  if (format.messageWriter?.kind === "rows") return format;
  const candidates = destination.isFolder && options.to === undefined ? codecs.formats : [format];
  return candidates.filter((each) => each.kind === "cloud").find(takesImages);
}

/** A pattern takes only those of its topics that are images, as it does for clouds. */
function forImages(topics: readonly Topic[], writer: ImageWriter, { topic: names }: MessageSelection): Topic[] {
  const isNamed = (topic: Topic): boolean =>
    names === undefined || [names].flat().some((name) => !isPattern(name) && topicsNamed([topic], name).length > 0);
  return topics.filter((topic) => isImage(topic, writer) || isNamed(topic));
}

function warnOfImagesLeft(recording: ContainerRecording, { codecs, options }: ConversionRequest<CloudFormat>): void {
  if (![options.topic ?? []].flat().some(isPattern)) return;
  const writers = codecs.formats.flatMap((each) =>
    each.kind === "cloud" && each.messageWriter?.kind === "images" ? each.messageWriter : [],
  );
  const read = recording.cloudTopics(options.topic, options.exclude);
  for (const topic of selectedTopics(recording, options)) {
    if (read.includes(topic) || !writers.some((writer) => isImage(topic, writer))) continue;
    const fate = topic.givesClouds ? "gives clouds here only if it is named" : "gives no clouds";
    const message = `${quote(topic.topic)} ${fate}, and is left out; \`asMessages\` writes all the images as files`;
    options.onWarning?.({ code: "ignored", message });
  }
}

function isImage({ type }: Topic, writer: ImageWriter): boolean {
  return writer.types.includes(shortTypeName(type));
}

/** The name of an option that is given and changes clouds. `fields` also chooses the columns of a table. */
function firstEdit({ editing, options }: ConversionRequest<CloudFormat>, isTable: boolean): string | undefined {
  const {
    operations = [],
    fields,
    ...edits
  } = { ...editing.plan, ...pickOptions(options, { ...FRAME_OPTIONS, edit: {} }) };
  return [
    ...operations.map(({ op }) => op),
    ...Object.entries(edits).flatMap(([name, value]) => (value === false ? [] : name)),
    ...(fields && !isTable ? ["fields"] : []),
  ][0];
}

function checkOptions(
  request: ConversionRequest<CloudFormat>,
  format: CloudFormat,
  { kind }: RowWriter | ImageWriter,
): void {
  const { codecs, inputs, destination, options } = request;
  const output = kind === "rows" ? "a table of messages" : "image files";
  const situation = situationOf(inputs, output);
  const edit = firstEdit(request, kind === "rows");
  if (edit) fail("bad-argument", `\`${edit}\` has no effect ${situation}: it is for clouds`);
  const ofTables = kind === "rows" && { ...ENCODING_OPTIONS, ...(!destination.isFolder && { merge: {} }) };
  checkOptionUse(options, CONVERSION_OPTIONS, [usedByInputs(inputs), { asMessages: {} }, ofTables], situation);
  // The writer's own options are for points.
  checkCodecOptions(codecs, options, inputs, [], { ...format, name: output, writer: undefined });
}
