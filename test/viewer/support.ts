import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "../support/tools.js";

/** Runs `pointfield view` until the test ends, and gives the address that it prints. */
export async function startView(...args) {
  const child = spawn(process.execPath, [join(ROOT, "dist/bin/pointfield.js"), "view", ...args], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill());
  const [line] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  return { child, url: new URL(String(line).trim()) };
}
