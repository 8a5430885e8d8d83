import { readFile } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import { type Command, Option } from "commander";
import { inputFormat } from "../formats/built-in.js";
import { pathInput } from "../node/folder-source.js";
import { attempt } from "../node/io-error.js";
import { onlyFile, sourceOrFolderOf } from "../src/bytes/folder.js";
import { decodeText } from "../src/bytes/text.js";
import type { Profile } from "../src/codec/options.js";
import { fail, PointfieldError, quote } from "../src/errors.js";
import { openStream } from "../src/io/cloud/stream.js";
import type { Recording } from "../src/io/recording/recording.js";
import type { MsgFile } from "../src/ros/messages/msg-files.js";
import type { TypeScriptModule } from "../src/ros/messages/typescript.js";
import { addReadingFlags, list, type ReadingFlags, readingOptions } from "./arguments.js";
import { print, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield types drive.mcap > messages.ts
  pointfield types drive.bag --topic /points
  pointfield types my_msgs/msg/*.msg --profile ros2
  pointfield types scan.pcd`;

interface Flags extends ReadingFlags {
  topic?: string[];
  profile?: Profile;
}

/** The names of each topic's types. */
type TopicTypes = Map<string, Set<string>>;

/** Adds `pointfield types`. */
export function addTypes(program: Command): void {
  const command = program
    .command("types")
    .description("print TypeScript for the messages of recordings and .msg files, and for the points of clouds")
    .argument("<files...>")
    .option("--topic <topics>", "only these topics", list)
    .addOption(
      new Option("--profile <ros>", "whose .msg files they are (default: told by their text)").choices([
        "ros1",
        "ros2",
      ]),
    )
    .addHelpText("after", EXAMPLES);
  addReadingFlags(command).action(async (files: string[], flags: Flags) => {
    const module = new (await import("../src/ros/messages/typescript.js")).TypeScriptModule();
    const topics: TopicTypes = new Map();
    const msgPaths = files.filter((file) => /\.msg$/i.test(file));
    if (msgPaths.length > 0) await addMsgFiles(module, msgPaths, flags);
    for (const file of files) if (!msgPaths.includes(file)) await addFile(module, topics, file, flags);
    if (topics.size > 0) module.addTopics(topics);
    else if (flags.topic) fail("bad-argument", "--topic is for recordings");
    print(module.text || "export {};");
  });
}

async function addMsgFiles(module: TypeScriptModule, paths: string[], flags: Flags): Promise<void> {
  const { linkMsgFiles } = await import("../src/ros/messages/msg-files.js");
  const read = async (path: string): Promise<MsgFile> => {
    const folder = dirname(resolve(path));
    const owner = basename(basename(folder) === "msg" ? dirname(folder) : folder);
    const text = decodeText(await attempt("read", path, () => readFile(path)));
    return { path, text, type: `${owner}/${parse(path).name}`.replace(/[^\w/]/g, "_") };
  };
  const { profile, structs } = await linkMsgFiles(await Promise.all(paths.map(read)), flags.profile, (file, name) =>
    read(join(dirname(file.path), `${name}.msg`)).catch(() => undefined),
  );
  for (const struct of structs) module.addStruct(struct, profile);
}

async function addFile(module: TypeScriptModule, topics: TopicTypes, file: string, flags: Flags): Promise<void> {
  const options = readingOptions(flags);
  const source = await sourceOrFolderOf(await pathInput(file));
  const format = await inputFormat(flags.from, source);
  if (format.kind === "cloud") {
    module.addPointType(parse(file).name, (await openStream(format, onlyFile(source), options)).header);
  } else {
    const { openContainer } = await import("../src/io/recording/recording.js");
    await addRecording(module, topics, await openContainer(format, source, options), flags.topic);
  }
}

async function addRecording(
  module: TypeScriptModule,
  topics: TopicTypes,
  recording: Recording,
  names?: string[],
): Promise<void> {
  const { findTopics } = await import("../src/io/recording/topics.js");
  const { resolveChannel } = await import("../src/ros/messages/resolve.js");
  const selected = findTopics(recording.topics, names);
  for (const { topic, channels, givesClouds, count } of selected) {
    const types = topics.get(topic) ?? new Set();
    try {
      for (const channel of channels) {
        const resolved = channel.encoding === "json" ? undefined : await resolveChannel(channel);
        if (!resolved) types.add("unknown");
        else for (const layout of resolved.layouts) types.add(module.addStruct(layout, resolved.profile));
      }
      if (givesClouds && count > 0) module.addPointType(topic, await recording.cloud({ topic }));
    } catch (error) {
      if (!(error instanceof PointfieldError) || selected.length === 1) throw error;
      printWarning({
        message:
          types.size > 0 ? `topic ${quote(topic)} is typed in part: ${error.message}` : `left out ${error.message}`,
      });
    }
    if (types.size > 0) topics.set(topic, types);
  }
}
