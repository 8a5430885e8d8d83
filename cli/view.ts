import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import type { ViewOptions } from "../node/view.js";
import { expected, wholeNumber } from "../src/codec/option-parsers.js";
import { addJobFlags, parserOf } from "./flags.js";
import { interruption, print, printWarning } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield view scan.pcd
  pointfield view drive.mcap --topic /points --frame map
  pointfield view rosbag2_folder/ --port 8080 --no-open`;

interface Flags {
  port?: number;
  open: boolean;
}

function port(text: string): number {
  return wholeNumber(text) <= 65535 ? Number(text) : expected("a port up to 65535");
}

/** Adds `pointfield view`. */
export function addView(program: Command): void {
  const command = program
    .command("view")
    .description("look at a cloud or a recording in the browser")
    .argument("<file>")
    .option("--port <N>", "the port on 127.0.0.1 (default: a free one)", parserOf(port))
    .option("--no-open", "only print the address")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags<ViewOptions>(command, "view");
  command.action(async (file: string, flags: Flags) => view(file, await options(), flags));
}

async function view(file: string, options: ViewOptions, flags: Flags): Promise<void> {
  const { startViewer } = await import("../node/view.js");
  const server = await startViewer(fileURLToPath(new URL("../viewer/", import.meta.url)), file, options, flags.port);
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
