import type { Cloud } from "../../cloud.js";
import { sensorsOptions } from "../../codec/common-options.js";
import type { Container, RawMessage } from "../../codec/container.js";
import { joinContainers, placeOf } from "../../codec/container.js";
import { refusingDamage } from "../../codec/damage.js";
import type { RecordingFormat } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import { counted, fail, quote } from "../../errors.js";
import { collect, streamOf } from "../../io/cloud/stream.js";
import { profileOf } from "../../io/recording/entries.js";
import { readContainer } from "../../io/recording/open.js";
import { ContainerRecording } from "../../io/recording/recording.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import { isPattern } from "../../io/recording/topic-patterns.js";
import type { Topic } from "../../io/recording/topics.js";
import { findTopics, topicsNamed, warnOfIdleExclusions } from "../../io/recording/topics.js";
import { pack } from "../../kernels/repack.js";
import { movesClouds, resolveFrameOptions } from "../../ros/frames/options.js";
import { isCompressedCloud, isPointCloud2 } from "../../ros/pointcloud2/channel.js";
import type { OnRounded } from "../../transform.js";
import { planCut } from "./cut.js";
import { editAhead, type InTurn, type ReadItem } from "./edit-ahead.js";
import type { Editable } from "./edits.js";
import { changesClouds } from "./edits.js";
import { checkCodecOptions, isRecording } from "./inputs.js";
import { hasOwnOption, isOnRequest } from "./on-request.js";
import type { ConversionRequest, EntrySupply } from "./plan.js";
import { plannedTopics } from "./plan.js";
import { isEmptyShard } from "./read.js";

const namesOf = (topics: readonly Topic[]): string[] => [...new Set(topics.map(({ topic }) => topic))];

/** The selected messages of recordings, in one order. Each topic is copied, or else decoded to clouds and edited. */
export async function entriesOfRecordings(request: ConversionRequest<RecordingFormat>): Promise<EntrySupply> {
  const { codecs, inputs, format, editing, options } = request;
  const selection = pickOptions(options, SELECTION_OPTIONS);
  const move = await resolveFrameOptions(options);
  const containers: Container[] = [];
  for (const input of inputs.filter(isRecording)) {
    containers.push(await readContainer(codecs.sensors, input.format, input.source, input.options));
  }
  const container = joinContainers(containers);
  const name = inputs.length === 1 ? inputs[0].source.name : undefined;
  const reading = { ...options, onWarning: refusingDamage(options) };
  const stored = await ContainerRecording.of(codecs.sensors, inputs[0].format.name, container, name, reading);
  warnOfIdleExclusions(stored.topics, selection.exclude, options.onWarning);
  const all = findTopics(stored.topics, selection.topic, selection.exclude);
  // Where the options are one unit's, the packets of others like it are copied.
  const picked = selection.topic === undefined ? stored.pickedTopic(all, options) : undefined;
  const chosen = chooseEdited(all, request).filter((topic) => topic === picked || topic.type !== picked?.type);
  // Packets that become clouds are selected by sweeps, and those that are copied one by one.
  const recording = await stored.bySweeps(chosen);
  const topics = findTopics(recording.topics, selection.topic, selection.exclude);
  const edited = topics.filter((_, i) => chosen.includes(all[i]));
  const copied = topics.filter((topic) => !edited.includes(topic));
  checkCodecOptions(codecs, options, inputs, edited, format);

  const isPlain = (topic: Topic): boolean => copied.includes(topic) && isOnRequest(topic, codecs.sensors);
  const cut = await planCut(
    recording,
    topics.map((topic) => (isPlain(topic) ? { ...topic, givesClouds: false } : topic)),
    selection,
  );
  const cloudChannels = new Set(edited.flatMap((topic) => topic.channels));

  async function* selected(): AsyncGenerator<RawMessage> {
    const moved = new Map<string, number>();
    yield* cut.carried(({ topic }) => moved.set(topic, (moved.get(topic) ?? 0) + 1));
    for (const [topic, count] of moved) {
      const message = `${quote(topic)} is latched, so ${counted(count, "message")} from before the cut ${count === 1 ? "is" : "are"} carried to its start`;
      options.onWarning?.({ code: "carried", message });
    }
    yield* recording.messagesIn(cut.ranges);
  }

  async function* decoded(onRounded: OnRounded): AsyncGenerator<ReadItem<RawMessage>> {
    const read = recording.cloudReader(move, onRounded);
    for await (const message of selected()) {
      if (!cloudChannels.has(message.channel)) yield { item: message, bytes: message.data.length };
      else {
        const cloud = await read(message);
        if (cloud) yield { item: message, cloud: editableOf({ cloud, message }) };
      }
    }
  }

  return {
    outline: {
      channels: copied.flatMap((topic) => topic.channels),
      cloudChannels: [...cloudChannels],
      extras: container.extras ?? [],
      profile: profileOf(topics.flatMap((topic) => topic.channels)),
      needsMessages: !(await isEmptyShard(recording, selection)),
    },
    async *entries(editor) {
      if (edited.length === 0) return yield* selected();
      const withClouds = (inTurn: InTurn): AsyncIterable<ReadItem<RawMessage>> => decoded(inTurn(editor.onMoveRounded));
      for await (const { item: message, stream } of editAhead(editor, withClouds)) {
        const changed = stream && (await collect(stream));
        yield changed ? { ...message, cloud: editing.plan.fields ? pack(changed) : changed } : message;
      }
    },
    async *samples() {
      for (const topic of namesOf(edited)) {
        for await (const first of recording.recordedClouds({ ...selection, ...move, topic }, () => {})) {
          yield editableOf(first);
          break;
        }
      }
    },
    async topics() {
      const rows = [...plannedTopics(edited, cut.ranges, true), ...plannedTopics(copied, cut.ranges, false)];
      for await (const { topic } of cut.carried()) for (const row of rows) if (row.topic === topic) row.messages++;
      return rows;
    },
  };
}

// What a sensor sent is replaced by clouds only on request, or where an edit names its topic. A pattern names none.
function chooseEdited(
  topics: readonly Topic[],
  { codecs, editing, options }: ConversionRequest<RecordingFormat>,
): Topic[] {
  const wantsClouds = options.asClouds || Object.keys(pickOptions(options, sensorsOptions(codecs.sensors))).length > 0;
  if (!(wantsClouds || changesClouds(editing) || movesClouds(options))) return [];
  const named = [options.topic ?? []].flat().flatMap((name) => (isPattern(name) ? [] : topicsNamed(topics, name)));
  // A sensor's option says nothing about compressed clouds.
  const takes = (topic: Topic): boolean =>
    named.includes(topic) || (isCompressedCloud(topic) ? options.asClouds === true : wantsClouds);
  const edited = topics.filter((topic) => topic.givesClouds && (takes(topic) || isPointCloud2(topic.channels[0])));
  const usual = edited.filter((topic) => !isOnRequest(topic, codecs.sensors));
  // Beside other clouds, only an option of its own asks for a topic that is on request.
  if (usual.length > 0) {
    return edited.filter((topic) => usual.includes(topic) || hasOwnOption(topic, usual, codecs.sensors, options));
  }
  if (edited.length > 0) return edited;
  const advice = topics.some((topic) => topic.givesClouds) ? "; `asClouds` makes them from sensor data" : "";
  return fail("not-found", `none of the selected topics holds clouds${advice}`);
}

function editableOf({ cloud, message }: { cloud: Cloud; message: RawMessage }): Editable {
  return { stream: streamOf(cloud), naming: "ros", place: placeOf(message) };
}
