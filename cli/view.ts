import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { type Command, InvalidArgumentError } from "commander";
import { inputFormat } from "../formats/built-in.js";
import { fail } from "../src/errors.js";
import { checkFrameOptions } from "../src/ros/frames/options.js";
import { addReadingFlags, type ReadingFlags, readingOptions, wholeNumber } from "./arguments.js";
import { addSensorFlags, type SensorFlags, sensorOptionsOf } from "./sensor-flags.js";
import { interruption, print, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield view scan.pcd
  pointfield view drive.mcap --topic /points --frame map
  pointfield view rosbag2_folder/ --port 8080 --no-open`;

interface Flags extends ReadingFlags, SensorFlags {
  port?: number;
  open: boolean;
  topic?: string;
}

function port(text: string): number {
  if (wholeNumber(text) > 65535) throw new InvalidArgumentError("Expected a port up to 65535.");
  return Number(text);
}

/** Adds `pointfield view`. */
export function addView(program: Command): void {
  const command = program
    .command("view")
    .description("look at a cloud or a recording in the browser")
    .argument("<file>")
    .option("--port <N>", "the port on 127.0.0.1 (default: a free one)", port)
    .option("--no-open", "only print the address")
    .option("--topic <topic>", "the topic to show first")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(addSensorFlags(command)).action(view);
}

async function view(file: string, flags: Flags): Promise<void> {
  const { resourcesOf, viewedAt } = await import("../node/view-files.js");
  const { serve } = await import("../node/view-server.js");
  const viewed = await viewedAt(file);
  const sensors = await sensorOptionsOf(flags);
  checkFrameOptions(sensors);
  const format = viewed.isFolder ? undefined : await inputFormat(flags.from, viewed.files[0]);
  if (format?.kind === "cloud" && (flags.topic ?? flags.frame) !== undefined) {
    fail("bad-argument", `--topic and --frame are for recordings, but ${file} is one ${format.name} cloud`);
  }
  // The page gets its options as JSON, which a parsed robot is not.
  const urdf = flags.urdf === undefined ? undefined : [...(await readFile(flags.urdf))];
  const options = { ...sensors, ...readingOptions(flags), urdf, topic: flags.topic };
  const assets = fileURLToPath(new URL("../viewer/", import.meta.url));
  const server = await serve(await resourcesOf(assets, viewed, options), flags.port);

  const stopped = once(interruption(), "abort");
  print(server.url);
  if (process.stdout.isTTY) {
    print("Press Ctrl-C to stop.");
    if (flags.open) await openBrowser(server.url);
  }
  await stopped;
  await server.close();
  // A signal is the ordinary way to end this command.
  process.exitCode = 0;
}

async function openBrowser(url: string): Promise<void> {
  const { spawn } = await import("node:child_process");
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => printWarning({ message: "cannot start a browser; open the address in one" }))
    .unref();
}
