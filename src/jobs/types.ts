import type { FolderInput } from "../bytes/folder.js";
import { onlyFile } from "../bytes/folder.js";
import type { Input } from "../bytes/source.js";
import { offering } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import type { Channel } from "../codec/container.js";
import type { Codecs } from "../codec/format.js";
import type { Profile } from "../codec/options.js";
import { PointfieldError, quote } from "../errors.js";
import { openStream } from "../io/cloud/stream.js";
import { openContainer } from "../io/recording/open.js";
import type { ContainerRecording } from "../io/recording/recording.js";
import type { Topic } from "../io/recording/topics.js";
import { findTopics } from "../io/recording/topics.js";
import type { Warn } from "../report.js";
import { DefinitionFiles } from "../ros/messages/definition-files.js";
import { DefinitionFinder } from "../ros/messages/find-definitions.js";
import { isMessageType, type MessageType } from "../ros/messages/message-type.js";
import type { MsgFile } from "../ros/messages/msg-files.js";
import { linkMsgFiles } from "../ros/messages/msg-files.js";
import { resolveChannel } from "../ros/messages/resolve.js";
import { resolveType } from "../ros/messages/resolve-type.js";
import { TypeScriptModule } from "../ros/messages/typescript.js";
import { stemOf } from "./convert/file-names.js";
import { checkCodecOptions, identifyInputs, situationOf, usedByInputs } from "./convert/inputs.js";
import { hasOwnOption, isOnRequest } from "./convert/on-request.js";
import type { InputOptions } from "./convert/options.js";
import { jobOptions, OWN_OPTIONS } from "./options.js";

/** What TypeScript is printed for. */
export interface TypedFiles {
  readonly inputs: readonly (Input | FolderInput | MessageType)[];
  readonly msgFiles: readonly MsgFile[];
  /** Finds a type that a `.msg` file uses and that was not given. */
  sibling(file: MsgFile, name: string): Promise<MsgFile | undefined>;
}

/** How types are printed, apart from the options of formats and sensors. */
export type TypesOptions = InputOptions & { topic?: string | readonly string[]; profile?: Profile };

/** The names of each topic's types. */
type TopicTypes = Map<string, Set<string>>;

/** A TypeScript module for the messages of recordings and `.msg` files, and for the points of clouds. */
export function printTypes(codecs: Codecs, files: TypedFiles, given: TypesOptions): Promise<string> {
  return offering(jobOptions(codecs, "types"), given, async (options) => {
    const stored = files.inputs.filter((input) => !isMessageType(input)) as (Input | FolderInput)[];
    const inputs = stored.length > 0 ? await identifyInputs(codecs, stored, options) : [];
    const hasMsgFiles = files.msgFiles.length > 0;
    const situation = inputs.length > 0 ? situationOf(inputs) : hasMsgFiles ? "on .msg files" : "on message types";
    checkOptionUse(
      options,
      OWN_OPTIONS.types,
      [usedByInputs(inputs), hasMsgFiles && { profile: {}, msgPath: {} }],
      situation,
    );

    const module = new TypeScriptModule();
    if (hasMsgFiles) {
      const outside = new DefinitionFiles(options);
      const onDoubt = (message: string): void => options.onWarning?.({ code: "ignored", message });
      const { profile, structs } = await linkMsgFiles(files.msgFiles, options.profile, files.sibling, (given, ros) =>
        new DefinitionFinder(outside, ros, onDoubt).withDependencies(given),
      );
      for (const struct of structs) module.addStruct(struct, profile);
    }
    for (const type of files.inputs.filter(isMessageType)) await addMessageType(module, type);
    const topics: TopicTypes = new Map();
    const cloudTopics: Topic[] = [];
    for (const { source, format, place, options: own } of inputs) {
      if (format.kind === "cloud") {
        module.addPointType(stemOf(place), (await openStream(format, onlyFile(source), own)).header);
        continue;
      }
      const recording = await openContainer(codecs.sensors, format, source, own);
      const selected = findTopics(recording.topics, options.topic).map((topic) =>
        isOnRequest(topic, codecs.sensors)
          ? { ...topic, givesClouds: hasOwnOption(topic, [], codecs.sensors, options) }
          : topic,
      );
      cloudTopics.push(...selected.filter((topic) => topic.givesClouds));
      await addTopics(module, topics, recording, selected, options.onWarning);
    }
    if (inputs.length > 0) checkCodecOptions(codecs, options, inputs, cloudTopics);
    if (topics.size > 0) module.addTopics(topics);
    return `${module.text || "export {};"}\n`;
  });
}

async function addMessageType(module: TypeScriptModule, type: MessageType): Promise<void> {
  const resolved = await resolveType(type);
  if ("protobuf" in resolved) module.addProtobuf(resolved.protobuf);
  else for (const layout of resolved.layouts) module.addStruct(layout, resolved.profile);
}

/** Declares the types that a channel's messages may have, and gives their names. */
async function addChannel(module: TypeScriptModule, channel: Channel): Promise<string[]> {
  if (channel.encoding === "json") return ["unknown"];
  if (channel.encoding === "protobuf") {
    return [module.addProtobuf((await import("../ros/protobuf/channel.js")).protobufTypeOf(channel))];
  }
  const { layouts, profile } = await resolveChannel(channel);
  return layouts.map((layout) => module.addStruct(layout, profile));
}

async function addTopics(
  module: TypeScriptModule,
  topics: TopicTypes,
  recording: ContainerRecording,
  selected: readonly Topic[],
  warn: Warn | undefined,
): Promise<void> {
  for (const { topic, channels, givesClouds, count } of selected) {
    const types = topics.get(topic) ?? new Set();
    try {
      for (const channel of channels) for (const name of await addChannel(module, channel)) types.add(name);
      for await (const first of givesClouds && count > 0 ? recording.recordedClouds({ topic }) : []) {
        module.addPointType(topic, first.cloud);
        break;
      }
    } catch (error) {
      if (!(error instanceof PointfieldError) || selected.length === 1) throw error;
      const fate = types.size > 0 ? `topic ${quote(topic)} is typed in part:` : "left out";
      warn?.({ code: "undecodable", message: `${fate} ${error.message}` });
    }
    if (types.size > 0) topics.set(topic, types);
  }
}
