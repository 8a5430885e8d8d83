import { sensorsOptions } from "../../codec/common-options.js";
import type { Container } from "../../codec/container.js";
import { joinContainers, placeOf } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import { fail } from "../../errors.js";
import { collect, streamOf } from "../../io/cloud/stream.js";
import type { RecordedCloud } from "../../io/recording/clouds.js";
import type { CloudEntry } from "../../io/recording/entries.js";
import { profileOf } from "../../io/recording/entries.js";
import { readContainer } from "../../io/recording/open.js";
import { ContainerRecording } from "../../io/recording/recording.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import type { Topic } from "../../io/recording/topics.js";
import { findTopics } from "../../io/recording/topics.js";
import { pack } from "../../kernels/repack.js";
import { resolveFrameOptions } from "../../ros/frames/options.js";
import { isPointCloud2 } from "../../ros/pointcloud2/channel.js";
import type { Editable } from "./edits.js";
import { changesClouds, type Editor } from "./edits.js";
import { checkCodecOptions, isRecording } from "./inputs.js";
import type { ConversionRequest, EntrySupply } from "./plan.js";
import { plannedTopics } from "./plan.js";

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
  const recording = await ContainerRecording.of(codecs.sensors, inputs[0].format.name, container, name, options);
  const topics = findTopics(recording.topics, selection.topic);
  const edited = chooseEdited(topics, request);
  const copied = topics.filter(({ topic }) => !edited.some((other) => other.topic === topic));
  checkCodecOptions(codecs, options, inputs, edited, format);

  async function* clouds(editor: Editor): AsyncGenerator<CloudEntry & { logTime: bigint }> {
    const query = { ...selection, ...move, topic: namesOf(edited) };
    for await (const recorded of recording.recordedClouds(query, editor.onMoveRounded)) {
      const { topic, logTime } = recorded.message;
      const changed = await collect(await editor.apply(editableOf(recorded)));
      yield { topic, logTime, cloud: editing.plan.fields ? pack(changed) : changed };
    }
  }

  return {
    outline: {
      channels: copied.flatMap((topic) => topic.channels),
      extras: container.extras ?? [],
      profile: profileOf(topics.flatMap((topic) => topic.channels)),
    },
    entries(editor) {
      if (edited.length === 0) return recording.rawMessages(selection);
      return byLogTime(
        recording.rawMessages({ ...selection, topic: namesOf(copied), onProgress: () => {} }),
        clouds(editor),
      );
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
      const ranges = await recording.selectedRanges(selection);
      return [...plannedTopics(edited, ranges, true), ...plannedTopics(copied, ranges, false)];
    },
  };
}

// What a sensor sent is replaced by clouds only on request, or where an edit names its topic.
function chooseEdited(
  topics: readonly Topic[],
  { codecs, editing, options }: ConversionRequest<RecordingFormat>,
): Topic[] {
  const wantsClouds = options.asClouds || Object.keys(pickOptions(options, sensorsOptions(codecs.sensors))).length > 0;
  if (!(wantsClouds || changesClouds(editing) || options.frame !== undefined)) return [];
  const takesSensors = wantsClouds || options.topic !== undefined;
  const edited = topics.filter((topic) => topic.givesClouds && (takesSensors || isPointCloud2(topic.channels[0])));
  if (edited.length > 0) return edited;
  const advice = topics.some((topic) => topic.givesClouds) ? "; `asClouds` makes them from sensor data" : "";
  return fail("not-found", `none of the selected topics holds clouds${advice}`);
}

function editableOf({ cloud, message }: RecordedCloud): Editable {
  return { stream: streamOf(cloud), naming: "ros", place: placeOf(message) };
}

async function* byLogTime<A extends { logTime: bigint }, B extends { logTime: bigint }>(
  first: AsyncGenerator<A>,
  second: AsyncIterable<B>,
): AsyncGenerator<A | B> {
  let next = await first.next();
  for await (const item of second) {
    for (; !next.done && next.value.logTime <= item.logTime; next = await first.next()) yield next.value;
    yield item;
  }
  for (; !next.done; next = await first.next()) yield next.value;
}
