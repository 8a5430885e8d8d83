import { once } from "node:events";
import type { Command } from "commander";
import { type Channel, type MessageSelection, openRecording, type RecordingOptions } from "../node.js";
import { formatStamp } from "../src/stamp.js";
import { addJobFlags } from "./flags.js";
import { print } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield echo drive.bag --topic /imu | head
  pointfield echo drive.mcap --topic /points --index 0 --full
  pointfield echo drive/ --topic /fix | jq .message.latitude`;

type Options = RecordingOptions & MessageSelection;

/** Adds `pointfield echo`. */
export function addEcho(program: Command): void {
  const command = program
    .command("echo")
    .description("print a recording's messages as JSON Lines")
    .argument("<recording>")
    .option("--full", "print long byte arrays whole")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<Options>(command, "echo");
  command.action(async (file: string, { full = false }: { full?: boolean }) => echo(file, await options(), full));
}

async function echo(
  file: string,
  { topic, exclude, index, start, end, every, shard, ...options }: Options,
  full: boolean,
): Promise<void> {
  const { jsonPrinter } = await import("../src/ros/messages/print-json.js");
  const messages = (await openRecording(file, options)).messages({ topic, exclude, index, start, end, every, shard });
  const printers = new Map<Channel, (message: unknown) => string>();
  for await (const { channel, topic, index, logTime, message } of messages) {
    const toJson = printers.get(channel) ?? (await jsonPrinter(channel, full));
    printers.set(channel, toJson);
    const place = `"topic":${JSON.stringify(topic)},"index":${index},"logTime":"${formatStamp(logTime)}"`;
    print(`{${place},"message":${toJson(message)}}`);
    // After a failed write this waits for the error that ends the process.
    if (process.stdout.writableNeedDrain || process.stdout.errored) await once(process.stdout, "drain");
  }
}
