import { once } from "node:events";
import type { Command } from "commander";
import type { Channel } from "../src/codec/container.js";
import type { Selection } from "../src/io/recording/select.js";
import { formatStamp } from "../src/stamp.js";
import { addRecordingFlags, type ReadingFlags, readingOptions } from "./arguments.js";
import { addSelectionFlags, selectionOf } from "./selection.js";
import { print } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield echo drive.bag --topic /imu | head
  pointfield echo drive.mcap --topic /points --index 0 --full
  pointfield echo drive/ --topic /fix | jq .message.latitude`;

interface Flags extends ReadingFlags, Selection {
  full?: boolean;
}

/** Adds `pointfield echo`. */
export function addEcho(program: Command): void {
  const command = program
    .command("echo")
    .description("print a recording's messages as JSON Lines")
    .argument("<recording>")
    .option("--full", "print long byte arrays whole")
    .addHelpText("after", EXAMPLES);
  addRecordingFlags(addSelectionFlags(command)).action(echo);
}

async function echo(file: string, flags: Flags): Promise<void> {
  const { openRecording } = await import("../node/files.js");
  const { jsonPrinter } = await import("../src/ros/messages/print-json.js");
  const recording = await openRecording(file, readingOptions(flags));
  const printers = new Map<Channel, (message: unknown) => string>();
  for await (const { channel, topic, index, logTime, message } of recording.messages(selectionOf(flags))) {
    const toJson = printers.get(channel) ?? (await jsonPrinter(channel, flags.full ?? false));
    printers.set(channel, toJson);
    const place = `"topic":${JSON.stringify(topic)},"index":${index},"logTime":"${formatStamp(logTime)}"`;
    print(`{${place},"message":${toJson(message)}}`);
    // After a failed write this waits for the error that ends the process.
    if (process.stdout.writableNeedDrain || process.stdout.errored) await once(process.stdout, "drain");
  }
}
