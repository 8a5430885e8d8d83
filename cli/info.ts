import type { Command } from "commander";
import { inputFormat } from "../formats/built-in.js";
import { pathInput } from "../node/folder-source.js";
import { onlyFile, sourceOrFolderOf } from "../src/bytes/folder.js";
import { counted, fail } from "../src/errors.js";
import { openStream, streamOf } from "../src/io/cloud/stream.js";
import { moveStream } from "../src/jobs/convert/move-stream.js";
import { checkFrameOptions } from "../src/ros/frames/options.js";
import { addReadingFlags, type ReadingFlags, readingOptions, wholeNumber } from "./arguments.js";
import { type Description, describeCloud, describeRecording } from "./describe.js";
import { addSensorFlags, type SensorFlags, sensorOptionsOf } from "./sensor-flags.js";
import { print } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield info scan.pcd --stats
  pointfield info drive.bag --json
  pointfield info drive.bag --topic /points --index 0`;

interface Flags extends ReadingFlags, SensorFlags {
  json?: boolean;
  stats?: boolean;
  topic?: string;
  index?: number;
}

/** Adds `pointfield info`. */
export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("show the fields of a cloud, or the topics of a recording")
    .argument("<file>")
    .option("--json", "print JSON")
    .option("--stats", "also give the bounds and each field's range")
    .option("--topic <topic>", "describe one cloud of this topic")
    .option("--index <N>", "describe this message of the topic, from 0", wholeNumber)
    .addHelpText("after", EXAMPLES);
  addReadingFlags(addSensorFlags(command)).action(async (file: string, flags: Flags) => {
    const { json, text } = await describeFile(file, flags);
    print(flags.json ? JSON.stringify(json, undefined, 2) : text);
  });
}

async function describeFile(file: string, flags: Flags): Promise<Description> {
  const { topic, index, stats = false } = flags;
  const sensors = await sensorOptionsOf(flags);
  const options = { ...sensors, ...readingOptions(flags) };
  const source = await sourceOrFolderOf(await pathInput(file));
  const format = await inputFormat(flags.from, source);
  const picksMessage = topic !== undefined || index !== undefined;
  if (format.kind === "cloud") {
    if (picksMessage)
      fail("bad-argument", `--topic and --index are for recordings, but ${file} is one ${format.name} cloud`);
    const stream = await openStream(format, onlyFile(source), options);
    checkFrameOptions(options);
    const moved = await moveStream(stream, file, options, () => {});
    return describeCloud(moved, { format: format.name, encoding: stream.encoding }, stats);
  }
  const { openContainer } = await import("../src/io/recording/recording.js");
  const { findCloudTopics } = await import("../src/io/recording/topics.js");
  const recording = await openContainer(format, source, options);
  const shapesCloud = Object.values(sensors).some((value) => value !== undefined);
  if (!picksMessage && !stats && !shapesCloud) return describeRecording(recording);
  const count = findCloudTopics(recording.topics, topic).reduce((sum, found) => sum + found.count, 0);
  if (index === undefined && count > 1) {
    fail("bad-argument", `the topic has ${counted(count, "cloud")}: choose an --index from 0 to ${count - 1}`);
  }
  return describeCloud(streamOf(await recording.cloud({ ...sensors, topic, index })), { format: format.name }, stats);
}
